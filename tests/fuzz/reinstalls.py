"""Eff templates in which a resumption goes on under another handler than the one it left.

Each has `{}` for integer expressions, which use none of the names that it binds.
"""

import re
from random import Random
from typing import Sequence

# Ways for a clause of `again` to go on. A handler that has only the first kind can be made deep.
REINSTALLS = ("again (s + 1) (fun () -> k s)", "again (s + 1) (fun () -> k (x - s))",
              "1 + again (s + 2) (fun () -> k (x * 2))", "x + s",
              "let y = {} in again (s + 1) (fun () -> k y)",
              "again (s + 1) (fun () -> k 1) - again (s + 2) (fun () -> k 2)")
NEAR_MISSES = ("k x", "again (s + 1) (fun () -> 1 + k x)", "again (s + 1) action",
               "again (s + 1) (fun () -> k (perform (OP x)))", "again (s + 1) (fun () -> k {})",
               "again (s + 1) (fun () -> print s; k x)", "again (s + 1) (fun () -> x)")


def work(random: Random, operations: Sequence[str]) -> str:
    """Performs the operations in turn, perhaps where their handlers cannot see it, or deep down."""
    steps = " ".join(f"let t = t * 3 + perform ({name} t) in" for name in operations)
    code = f"let t = {{}} in {steps} t + {{}}"
    if random.random() < 0.4:
        return f"({code})"
    return ("(let rec down n f = if n <= 0 then f () else n - down (n - 1) f in "
            f"down {random.choice((1, 3, 200))} (fun () -> {code}))")


def shallow_loop(random: Random, operations: Sequence[str]) -> str:
    """The state only grows, so what might not end happens once."""
    handled, clauses = random.sample(operations, random.choice((1, 1, 2))), ""
    for name in handled:
        once = random.choice(random.choice((REINSTALLS, NEAR_MISSES))).replace("OP", name)
        clauses += (f" | effect ({name} x) k -> "
                    f"(if s = 1 then ({once}) else ({random.choice(REINSTALLS[:-1])}))")
    action = work(random, random.choices(handled, k=3))
    start = f"again {random.randrange(2)} (fun () -> {action})"
    if "action" in clauses or random.random() < 0.7:
        return (f"let rec again s action = (shallow handle action () with{clauses} | x -> x + s)"
                f" in {start}")
    by_value = re.sub(r"again (\(s \+ \d\)|\d) \(fun \(\) -> ", r"(with again \1 handle ",
                      f"{clauses} | x -> x + s) in {start}")
    return "let rec again s = (shallow handler" + by_value


def forwarding(random: Random, operations: Sequence[str]) -> str:
    """A clause performs `outer`, whose handler changes each time that `pause` is resumed."""
    inner, outer, pause = random.sample(operations, 3)
    forward = random.choice((f"k (perform ({outer} x))", f"1 + k (perform ({outer} x))",
                             f"if x < 5 then k (perform ({outer} x)) else k x + 1"))
    stop = random.choice(("", " | x -> x + 1"))
    shots = (f"(handle k {n} with effect ({outer} y) j -> j (y + {n * 7}))"
             for n in range(1, random.choice((2, 3))))
    return (f"handle (handle {work(random, (inner, pause, inner, inner))} with"
            f" | effect ({inner} x) k -> ({forward}){stop}) with"
            f" | effect ({pause} x) k -> {' - '.join(shots)}")


def template(random: Random, operations: Sequence[str]) -> str:
    return random.choice((shallow_loop, forwarding))(random, operations)
