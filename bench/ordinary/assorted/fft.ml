open Complex
let size = 1024
let roots = Array.init size (fun k -> polar 1.0 (-2.0 *. Float.pi *. float k /. float size))
let norm z = Float.sqrt (z.re *. z.re +. z.im *. z.im)
let rec fft xs =
  let n = Array.length xs in
  if n = 1 then xs else begin
    let half = n / 2 in
    let even = fft (Array.init half (fun i -> xs.(2 * i))) in
    let odd = fft (Array.init half (fun i -> xs.(2 * i + 1))) in
    let out = Array.make n zero in
    for k = 0 to half - 1 do
      let t = mul roots.(k * (size / n)) odd.(k) in
      out.(k) <- add even.(k) t;
      out.(k + half) <- sub even.(k) t
    done;
    out
  end
let signal seed = Array.init size (fun t -> { re = float (t * (seed + 3) mod 101 - 50); im = 0.0 })
let loudest s = Array.fold_left (fun best z -> Float.max best (norm z)) 0.0 s
let () =
  let sum = ref 0 in
  for seed = 0 to read_int () - 1 do sum := !sum + truncate (loudest (fft (signal seed)) +. 0.25) done;
  Printf.printf "%d\n" !sum
