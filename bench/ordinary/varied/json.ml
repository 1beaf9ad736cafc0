type json =
  | Null | Flag of bool | Number of int | Text of string
  | Items of json list | Fields of (string * json) list

exception Syntax of string

let rec document depth id =
  Fields [
    "id", Number (id * 7919 mod 100003);
    "name", Text ("the \"item\" number " ^ string_of_int id);
    "active", (if id mod 3 = 0 then Null else Flag (id mod 2 = 0));
    "scores", Items (List.init (id mod 7) (fun i -> Number (i * id)));
    "parts", Items (if depth = 0 then [] else List.init 3 (fun i -> document (depth - 1) (3 * id + i)))]

let write_text buf text =
  Buffer.add_char buf '"';
  String.iter (fun c -> if c = '"' || c = '\\' then Buffer.add_char buf '\\'; Buffer.add_char buf c) text;
  Buffer.add_char buf '"'

let write_all opener closer write_one buf items =
  Buffer.add_char buf opener;
  List.iteri (fun i item -> if i > 0 then Buffer.add_string buf ", "; write_one buf item) items;
  Buffer.add_char buf closer

let rec write buf = function
  | Null -> Buffer.add_string buf "null"
  | Flag b -> Buffer.add_string buf (string_of_bool b)
  | Number n -> Buffer.add_string buf (string_of_int n)
  | Text text -> write_text buf text
  | Items items -> write_all '[' ']' write buf items
  | Fields fields ->
    write_all '{' '}'
      (fun buf (key, value) -> write_text buf key; Buffer.add_string buf ": "; write buf value) buf fields

let parse source =
  let pos = ref 0 in
  let peek () = if !pos < String.length source then source.[!pos] else '\000' in
  let take () = let c = peek () in incr pos; c in
  let rec skip_spaces () =
    match peek () with ' ' | '\t' | '\n' | '\r' -> incr pos; skip_spaces () | _ -> () in
  let accept c = skip_spaces (); peek () = c && (incr pos; true) in
  let expect c = if not (accept c) then raise (Syntax (Printf.sprintf "expected %c" c)) in
  let keyword word json = String.iter expect word; json in
  let rec number n =
    match peek () with '0' .. '9' -> number (10 * n + Char.code (take ()) - 48) | _ -> n in
  let rec characters buf =
    match take () with
    | '"' -> Buffer.contents buf
    | '\\' -> Buffer.add_char buf (take ()); characters buf
    | '\000' -> raise (Syntax "unterminated string")
    | c -> Buffer.add_char buf c; characters buf in
  let text () = expect '"'; characters (Buffer.create 16) in
  let sequence closer item =
    let rec more () = let x = item () in if accept ',' then x :: more () else (expect closer; [x]) in
    incr pos;
    if accept closer then [] else more () in
  let rec value () =
    skip_spaces ();
    match peek () with
    | 'n' -> keyword "null" Null
    | 't' -> keyword "true" (Flag true)
    | 'f' -> keyword "false" (Flag false)
    | '"' -> Text (text ())
    | '[' -> Items (sequence ']' value)
    | '{' -> Fields (sequence '}' (fun () -> let key = text () in expect ':'; (key, value ())))
    | '0' .. '9' -> Number (number 0)
    | _ -> raise (Syntax "expected a value") in
  value ()

let rec weigh = function
  | Null -> 1
  | Flag b -> if b then 2 else 3
  | Number n -> n
  | Text text -> String.length text
  | Items items -> List.fold_left (fun sum item -> sum + weigh item) 0 items
  | Fields fields -> List.fold_left (fun sum (key, value) -> sum + String.length key + weigh value) 0 fields

let round_trip id =
  let buf = Buffer.create 16 in
  write buf (document 4 id);
  let source = Buffer.contents buf in
  String.length source + weigh (parse source)

let () = Printf.printf "%d\n" (List.fold_left (+) 0 (List.init (read_int ()) round_trip))
