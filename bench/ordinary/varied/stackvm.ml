type op = Add | Sub | Mul | Div | Mod
type instr =
  | Push of int | Load of int | Store of int | Arith of op | Jump of int | JumpIfZero of int
  | Call of int | Return | Halt

type machine = {
  mutable pc : int; mutable stack : int list; mutable returns : int list;
  memory : int array; mutable steps : int }

let apply op a b =
  match op with Add -> a + b | Sub -> a - b | Mul -> a * b | Div -> a / b | Mod -> a mod b

let push x m = m.stack <- x :: m.stack

let pop m =
  match m.stack with
  | x :: rest -> m.stack <- rest; x
  | [] -> failwith "stack underflow"

let rec run code m =
  let instr = code.(m.pc) in
  m.pc <- m.pc + 1;
  m.steps <- m.steps + 1;
  match instr with
  | Push x -> push x m; run code m
  | Load cell -> push m.memory.(cell) m; run code m
  | Store cell -> m.memory.(cell) <- pop m; run code m
  | Arith op -> let b = pop m in let a = pop m in push (apply op a b) m; run code m
  | Jump target -> m.pc <- target; run code m
  | JumpIfZero target -> if pop m = 0 then m.pc <- target; run code m
  | Call target -> m.returns <- m.pc :: m.returns; m.pc <- target; run code m
  | Return ->
    (match m.returns with
     | pc :: rest -> m.pc <- pc; m.returns <- rest; run code m
     | [] -> failwith "return without a call")
  | Halt -> ()

let collatz = [|
  (* 0 *) Load 0; JumpIfZero 20; Load 0; Store 1;
  (* 4 *) Load 1; Push 1; Arith Sub; JumpIfZero 15;
  (* 8 *) Call 21; Store 1; Load 2; Push 1; Arith Add; Store 2; Jump 4;
  (* 15 *) Load 0; Push 1; Arith Sub; Store 0; Jump 0; Halt;
  (* 21 *) Load 1; Push 2; Arith Mod; JumpIfZero 31;
  (* 25 *) Load 1; Push 3; Arith Mul; Push 1; Arith Add; Return;
  (* 31 *) Load 1; Push 2; Arith Div; Return |]

let () =
  let m = { pc = 0; stack = []; returns = []; memory = Array.make 256 0; steps = 0 } in
  m.memory.(0) <- read_int ();
  run collatz m;
  Printf.printf "%d\n" (m.memory.(2) + m.steps)
