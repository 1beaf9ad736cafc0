type vector = { position : float; speed : float }
type matrix = { a : float; b : float; c : float; d : float }
type estimate = { mean : vector; covariance : matrix }

let plus u v = { position = u.position +. v.position; speed = u.speed +. v.speed }
let minus u v = { position = u.position -. v.position; speed = u.speed -. v.speed }
let apply m v =
  { position = m.a *. v.position +. m.b *. v.speed; speed = m.c *. v.position +. m.d *. v.speed }

let add m n = { a = m.a +. n.a; b = m.b +. n.b; c = m.c +. n.c; d = m.d +. n.d }
let sub m n = { a = m.a -. n.a; b = m.b -. n.b; c = m.c -. n.c; d = m.d -. n.d }
let mul m n =
  { a = m.a *. n.a +. m.b *. n.c; b = m.a *. n.b +. m.b *. n.d;
    c = m.c *. n.a +. m.d *. n.c; d = m.c *. n.b +. m.d *. n.d }
let transpose m = { m with b = m.c; c = m.b }
let inverse m =
  let k = 1.0 /. (m.a *. m.d -. m.b *. m.c) in
  { a = k *. m.d; b = -.k *. m.b; c = -.k *. m.c; d = k *. m.a }
let sandwich m n = mul (mul m n) (transpose m)

let motion = { a = 1.0; b = 0.1; c = 0.0; d = 1.0 }
let drift = { a = 0.001; b = 0.0; c = 0.0; d = 0.01 }
let start = { mean = { position = 0.0; speed = 0.0 }; covariance = { a = 9.0; b = 0.0; c = 0.0; d = 9.0 } }

let predict e = { mean = apply motion e.mean; covariance = add (sandwich motion e.covariance) drift }

let correct reading e =
  let p = e.covariance in
  let k = p.a /. (p.a +. 0.5) and l = p.c /. (p.a +. 0.5) in
  let surprise = reading -. e.mean.position in
  { mean = plus e.mean { position = k *. surprise; speed = l *. surprise };
    covariance = mul { a = 1.0 -. k; b = 0.0; c = -.l; d = 1.0 } p }

let revise later e =
  let expected = predict e in
  let gain = mul (mul e.covariance (transpose motion)) (inverse expected.covariance) in
  { mean = plus e.mean (apply gain (minus later.mean expected.mean));
    covariance = add e.covariance (sandwich gain (sub later.covariance expected.covariance)) }

let rec scan step state past = function
  | [] -> state :: past
  | input :: rest -> scan step (step state input) (state :: past) rest

let track readings =
  match scan (fun e reading -> correct reading (predict e)) start [] readings with
  | [] -> []
  | last :: earlier -> scan revise last [] earlier

let readings seed =
  List.init 500 (fun t -> float (t * (seed mod 9) + (t * t * 31 + seed * 17) mod 23) /. 10.0)

let score seed =
  List.fold_left (fun sum e -> sum +. Float.abs e.mean.speed +. e.covariance.a) 0.0 (track (readings seed))

let () =
  let sum = ref 0 in
  for seed = 0 to read_int () - 1 do sum := !sum + truncate (score seed) done;
  Printf.printf "%d\n" !sum
