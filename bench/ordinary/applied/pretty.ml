type doc = Text of string | Line | Cat of doc * doc | Nest of int * doc | Group of doc
type mode = Flat | Broken
type item = { indent : int; mode : mode; doc : doc }

let rec fits room docs =
  room >= 0 &&
  match docs with
  | [] -> true
  | Text s :: rest -> fits (room - String.length s) rest
  | Line :: rest -> fits (room - 1) rest
  | Cat (a, b) :: rest -> fits room (a :: b :: rest)
  | (Nest (_, doc) | Group doc) :: rest -> fits room (doc :: rest)

let render width doc =
  let out = Buffer.create 256 in
  let rec go column = function
    | [] -> Buffer.contents out
    | item :: rest ->
      match item.doc, item.mode with
      | Text s, _ -> Buffer.add_string out s; go (column + String.length s) rest
      | Line, Flat -> Buffer.add_char out ' '; go (column + 1) rest
      | Line, Broken ->
        Buffer.add_char out '\n';
        Buffer.add_string out (String.make item.indent ' ');
        go item.indent rest
      | Cat (a, b), _ -> go column ({ item with doc = a } :: { item with doc = b } :: rest)
      | Nest (more, doc), _ -> go column ({ item with indent = item.indent + more; doc } :: rest)
      | Group doc, Flat -> go column ({ item with doc } :: rest)
      | Group doc, Broken ->
        let mode = if fits (width - column) [doc] then Flat else Broken in
        go column ({ item with mode; doc } :: rest) in
  go 0 [{ indent = 0; mode = Broken; doc }]

let rec commas = function
  | [] -> Text ""
  | [doc] -> doc
  | doc :: rest -> Cat (doc, Cat (Text ",", Cat (Line, commas rest)))

let call name arguments =
  Group (Cat (Text (name ^ "("), Cat (Nest (2, Cat (Line, commas arguments)), Cat (Line, Text ")"))))

let rec term depth seed =
  if depth = 0 then Text (string_of_int (seed mod 1000))
  else
    call ("f" ^ string_of_int (seed mod 50))
      (List.init (1 + seed mod 4) (fun i -> term (depth - 1) ((seed * 31 + i * 17 + 7) mod 10007)))

let () =
  let doc = term 8 3 in
  let sum = ref 0 in
  for i = 0 to read_int () - 1 do sum := !sum + String.length (render (20 + i mod 100) doc) done;
  Printf.printf "%d\n" !sum
