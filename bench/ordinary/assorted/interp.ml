type value = Num of int | Truth of bool
type op = Add | Mul | Div | Mod | Less | Equal
type expr = Lit of int | Var of string | Bin of op * expr * expr | Not of expr
type stmt = Assign of string * expr | If of expr * stmt list * stmt list | While of expr * stmt list
let as_num = function Num n -> n | _ -> failwith "expected a number"
let as_truth = function Truth b -> b | _ -> failwith "expected a truth value"
let apply op a b = match op with
  | Add -> Num (a + b) | Mul -> Num (a * b)
  | Div -> if b = 0 then failwith "division by zero" else Num (a / b)
  | Mod -> if b = 0 then failwith "division by zero" else Num (a mod b)
  | Less -> Truth (a < b) | Equal -> Truth (a = b)
let rec eval env = function
  | Lit n -> Num n
  | Var name -> (match Hashtbl.find_opt env name with Some v -> v | None -> failwith ("unbound variable " ^ name))
  | Bin (op, l, r) -> let a = as_num (eval env l) in apply op a (as_num (eval env r))
  | Not e -> Truth (not (as_truth (eval env e)))
let rec exec env = function
  | Assign (name, e) -> Hashtbl.replace env name (eval env e)
  | If (c, yes, no) -> block env (if as_truth (eval env c) then yes else no)
  | While (c, body) -> while as_truth (eval env c) do block env body done
and block env stmts = List.iter (exec env) stmts
let incr name = Assign (name, Bin (Add, Var name, Lit 1))
let program n =
  [ Assign ("steps", Lit 0); Assign ("start", Lit 1);
    While (Bin (Less, Var "start", Lit n),
      [ Assign ("x", Var "start");
        While (Not (Bin (Equal, Var "x", Lit 1)),
          [ If (Bin (Equal, Bin (Mod, Var "x", Lit 2), Lit 0),
              [Assign ("x", Bin (Div, Var "x", Lit 2))],
              [Assign ("x", Bin (Add, Bin (Mul, Lit 3, Var "x"), Lit 1))]);
            incr "steps" ]);
        incr "start" ]) ]
let () =
  let env = Hashtbl.create 16 in
  Printf.printf "%d\n" (try block env (program (read_int ())); as_num (eval env (Var "steps")) with Failure m -> print_string m; 0)
