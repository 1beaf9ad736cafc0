let base = 10000000
let limb i a = if i < Array.length a then a.(i) else 0

let rec trim a =
  let n = Array.length a in
  if n > 1 && a.(n - 1) = 0 then trim (Array.sub a 0 (n - 1)) else a

let add a b =
  let n = Int.max (Array.length a) (Array.length b) in
  let sum = Array.make n 0 and carry = ref 0 in
  for i = 0 to n - 1 do
    let t = limb i a + limb i b + !carry in
    sum.(i) <- t mod base;
    carry := t / base
  done;
  if !carry > 0 then Array.append sum [| !carry |] else sum

let multiply a b =
  let n = Array.length b in
  let product = Array.make (Array.length a + n) 0 in
  for i = 0 to Array.length a - 1 do
    let x = a.(i) and carry = ref 0 in
    for j = 0 to n - 1 do
      let t = product.(i + j) + x * b.(j) + !carry in
      product.(i + j) <- t mod base;
      carry := t / base
    done;
    product.(i + n) <- !carry
  done;
  trim product

let rec product low high =
  if low = high then [| low |]
  else let middle = (low + high) / 2 in multiply (product low middle) (product (middle + 1) high)

let fibonacci n =
  let rec go n a b = if n = 0 then a else go (n - 1) b (add a b) in
  go n [| 0 |] [| 1 |]

let to_string a =
  let buf = Buffer.create 16 and top = Array.length a - 1 in
  Printf.bprintf buf "%d" a.(top);
  for i = top - 1 downto 0 do Printf.bprintf buf "%07d" a.(i) done;
  Buffer.contents buf

let digest a = String.fold_left (fun hash c -> (hash * 31 + Char.code c) mod 1000000007) 0 (to_string a)

let () = let n = read_int () in Printf.printf "%d\n" (digest (product 1 n) + digest (fibonacci (4 * n)))
