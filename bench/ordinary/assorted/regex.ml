type regex = Class of (char -> bool) | Seq of regex list | Alt of regex * regex | Star of regex
let rec compile = function
  | Class test -> fun text i k -> i < String.length text && test text.[i] && k (i + 1)
  | Seq [] -> fun _ i k -> k i
  | Seq (r :: rs) ->
    let first = compile r and rest = compile (Seq rs) in
    fun text i k -> first text i (fun j -> rest text j k)
  | Alt (a, b) -> let left = compile a and right = compile b in fun text i k -> left text i k || right text i k
  | Star r ->
    let once = compile r in
    let rec many text i k = once text i (fun j -> j > i && many text j k) || k i in
    many
let char c = Class (Char.equal c)
let literal s = Seq (List.map char (List.of_seq (String.to_seq s)))
let plus r = Seq [r; Star r]
let search matcher text =
  let rec from i = i <= String.length text && (matcher text i (fun _ -> true) || from (i + 1)) in from 0
let word = plus (Class (function 'a' .. 'z' | '0' .. '9' -> true | _ -> false))
let email = compile (Seq [word; Star (Seq [char '.'; word]); char '@'; word; char '.'; Alt (literal "com", literal "org")])
let line i =
  "message " ^ string_of_int i ^ " from john.smith" ^ string_of_int (i mod 97)
  ^ (if i mod 3 = 0 then "@" else " at ") ^ "example." ^ (if i mod 5 < 2 then "org" else "net") ^ " was delivered"
let () =
  let count = ref 0 in
  for i = 0 to read_int () - 1 do if search email (line i) then incr count done;
  Printf.printf "%d\n" !count
