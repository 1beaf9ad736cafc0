module Env = Map.Make (String)

type expr =
  | Lit of int | Var of string | Lam of string * expr | App of expr * expr | Let of string * expr * expr

type ty = Num | Arrow of ty * ty | Tuple of ty * ty | Meta of meta | Generic of int
and meta = { id : int; mutable level : int; mutable link : ty option }

exception Type_error of string

let count = ref 0
let fresh level = incr count; Meta { id = !count; level; link = None }

let rec resolve = function Meta { link = Some ty; _ } -> resolve ty | ty -> ty

let solve meta ty =
  let rec visit ty =
    match resolve ty with
    | Meta other ->
      if other == meta then raise (Type_error "infinite type")
      else if other.level > meta.level then other.level <- meta.level
    | Arrow (a, b) | Tuple (a, b) -> visit a; visit b
    | _ -> () in
  visit ty;
  meta.link <- Some ty

let rec unify a b =
  match resolve a, resolve b with
  | Num, Num -> ()
  | Meta x, Meta y when x == y -> ()
  | Meta x, ty | ty, Meta x -> solve x ty
  | Arrow (a, b), Arrow (c, d) | Tuple (a, b), Tuple (c, d) -> unify a c; unify b d
  | _ -> raise (Type_error "mismatch")

let rec generalise level ty =
  match resolve ty with
  | Meta meta when meta.level > level -> Generic meta.id
  | Arrow (a, b) -> Arrow (generalise level a, generalise level b)
  | Tuple (a, b) -> Tuple (generalise level a, generalise level b)
  | ty -> ty

let instantiate level scheme =
  let seen = ref [] in
  let rec copy = function
    | Generic id ->
      (match List.assq_opt id !seen with
       | Some meta -> meta
       | None -> let meta = fresh level in seen := (id, meta) :: !seen; meta)
    | Arrow (a, b) -> Arrow (copy a, copy b)
    | Tuple (a, b) -> Tuple (copy a, copy b)
    | ty -> ty in
  copy scheme

let rec infer level env = function
  | Lit _ -> Num
  | Var name ->
    (match Env.find_opt name env with
     | Some scheme -> instantiate level scheme
     | None -> raise (Type_error "unbound name"))
  | Lam (name, body) -> let param = fresh level in Arrow (param, infer level (Env.add name param env) body)
  | App (f, x) ->
    let callee = infer level env f in
    let argument = infer level env x in
    let result = fresh level in
    unify callee (Arrow (argument, result));
    result
  | Let (name, value, body) ->
    infer level (Env.add name (generalise level (infer (level + 1) env value)) env) body

let builtins =
  let a = Generic 0 and b = Generic 1 in
  Env.of_list [
    "pair", Arrow (a, Arrow (b, Tuple (a, b))); "fst", Arrow (Tuple (a, b), a);
    "snd", Arrow (Tuple (a, b), b); "add", Arrow (Num, Arrow (Num, Num))]

let call name args = List.fold_left (fun f x -> App (f, x)) (Var name) args
let name i = "f" ^ string_of_int i

let program seed =
  let body i =
    let previous = name (i - 1) and earlier = name (seed mod i) in
    match (seed + i * i) mod 4 with
    | 0 -> call previous [call earlier [Var "x"]]
    | 1 -> call "fst" [call "pair" [call previous [Var "x"]; call earlier [Lit i]]]
    | 2 -> App (Lam ("g", call "g" [call "g" [Var "x"]]), Var previous)
    | _ -> call "snd" [call previous [call "pair" [call "add" [Lit i; Lit 1]; Var "x"]]] in
  let last = name 60 in
  let rec define i =
    if i <= 60 then Let (name i, Lam ("x", if i = 0 then Var "x" else body i), define (i + 1))
    else if seed mod 7 = 0 then call "add" [Var last]
    else call "pair" [Var last; call last [Lit seed]] in
  define 0

let rec size = function
  | Arrow (a, b) -> 1 + size a + size b
  | Tuple (a, b) -> 2 + size a + size b
  | _ -> 1

let check expr =
  try size (generalise 0 (infer 1 builtins expr)) with Type_error message -> 1000 * String.length message

let () =
  Printf.printf "%d\n" (List.fold_left (+) 0 (List.init (read_int ()) (fun seed -> check (program seed))))
