type deck = Empty | Node of deck * int * int * int * deck

let size = function Empty -> 0 | Node (_, _, _, n, _) -> n
let node left card priority right = Node (left, card, priority, size left + 1 + size right, right)

let seed = ref 1
let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let rec split count = function
  | Empty -> Empty, Empty
  | Node (left, card, priority, _, right) ->
    if count <= size left then
      let first, rest = split count left in
      first, node rest card priority right
    else
      let first, rest = split (count - size left - 1) right in
      node left card priority first, rest

let rec join upper lower =
  match upper, lower with
  | Empty, _ -> lower
  | _, Empty -> upper
  | Node (a, x, p, _, b), Node (c, y, q, _, d) ->
    if p > q then node a x p (join b lower) else node (join upper c) y q d

let cut deck =
  let start = random (size deck) in
  let count = random (size deck - start) in
  let top, rest = split start deck in
  let packet, bottom = split (count + 1) rest in
  join packet (join top bottom)

let rec iter f = function
  | Empty -> ()
  | Node (left, card, _, _, right) -> iter f left; f card; iter f right

let () =
  let deck = ref Empty in
  for card = 5000 downto 1 do deck := join (node Empty card (random 1000000) Empty) !deck done;
  for _ = 1 to read_int () do deck := cut !deck done;
  let position = ref 0 and sum = ref 0 in
  iter (fun card -> incr position; sum := !sum + card * !position) !deck;
  Printf.printf "%d\n" !sum
