type edit = Keep | Replace of char | Insert of char | Delete

let strand length seed = String.init length (fun i -> "ACGT".[(i * i / 7 + i * seed / 13) mod 4])

let cost a b i j = if a.[i - 1] = b.[j - 1] then 0 else 1

let distances a b =
  let table = Array.make_matrix (String.length a + 1) (String.length b + 1) 0 in
  for i = 0 to String.length a do
    for j = 0 to String.length b do
      table.(i).(j) <-
        if i = 0 then j
        else if j = 0 then i
        else Int.min (table.(i - 1).(j - 1) + cost a b i j) (1 + Int.min table.(i - 1).(j) table.(i).(j - 1))
    done
  done;
  table

let edits a b =
  let table = distances a b in
  let rec back i j script =
    if i = 0 && j = 0 then script
    else if i = 0 then back i (j - 1) (Insert b.[j - 1] :: script)
    else if j = 0 then back (i - 1) j (Delete :: script)
    else if table.(i).(j) = table.(i - 1).(j - 1) + cost a b i j then
      back (i - 1) (j - 1) ((if cost a b i j = 0 then Keep else Replace b.[j - 1]) :: script)
    else if table.(i).(j) = table.(i - 1).(j) + 1 then back (i - 1) j (Delete :: script)
    else back i (j - 1) (Insert b.[j - 1] :: script) in
  back (String.length a) (String.length b) []

let digest hash edit =
  let code = match edit with Keep -> 1 | Delete -> 2 | Replace c -> Char.code c | Insert c -> 2 * Char.code c in
  (hash * 31 + code) mod 1000000007

let () =
  let hash = ref 0 in
  for k = 0 to read_int () - 1 do
    hash := List.fold_left digest !hash (edits (strand 400 k) (strand 450 (k + 1)))
  done;
  Printf.printf "%d\n" !hash
