module Ages = Map.Make (Int)
type entry = { value : int; stamp : int }
type cache = { entries : (int, entry) Hashtbl.t; mutable by_age : int Ages.t; mutable clock : int; mutable hits : int }
let capacity = 1000
let touch c key value =
  Hashtbl.replace c.entries key { value; stamp = c.clock };
  c.by_age <- Ages.add c.clock key c.by_age;
  c.clock <- c.clock + 1
let evict c =
  if Hashtbl.length c.entries >= capacity then begin
    let stamp, key = Ages.min_binding c.by_age in
    Hashtbl.remove c.entries key; c.by_age <- Ages.remove stamp c.by_age
  end
let cached c compute key =
  match Hashtbl.find_opt c.entries key with
  | Some e -> c.by_age <- Ages.remove e.stamp c.by_age; c.hits <- c.hits + 1; touch c key e.value; e.value
  | None -> let value = compute key in evict c; touch c key value; value
let () =
  let c = { entries = Hashtbl.create 16; by_age = Ages.empty; clock = 0; hits = 0 } in
  let seed = ref 1 and sum = ref 0 in
  for _ = 1 to read_int () do
    seed := !seed * 48271 mod 2147483647;
    let key = (!seed mod 64) * (!seed / 64 mod 64) + !seed / 4096 mod 8 in
    sum := !sum + cached c (fun k -> k * k mod 1009) key
  done;
  Printf.printf "%d\n" (!sum + c.hits)
