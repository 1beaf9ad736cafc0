"""Sketches of handlers that resume many times or keep state, and of the stacks under them."""

import boxes
import updates
from sketches import Budget, Form, Sketch, statement
from updates import Nest

RESUMES = (
    "mix (resume x{0}) (resume (x + 1){1})",
    "let a = resume x{0} in if odd a then a else mix a (resume a{1})",
    "let rec each n = if n = 0 then 0 else mix (resume (x + n){1}) (each (n - 1)) in each 2",
    "if (x &&& 7) = 3 then x else resume 0{1} - resume 1{0}",
    "foldLeft (fn total n => mix total (resume n{1})) 0 [x, 4]")


def many_shots(s: Sketch, size: int) -> str:
    """Its body is in sight, unless a form within hides it. `wide` reads and changes the state."""
    g, instance = s.g, "`" + s.g.name("c")
    choices = 2 if sum(bool(effect.budget) for effect in s.effects) > 1 else 4
    inner = s.repeated(2 ** choices)
    if g.chance(0.5):
        clauses = f"| ask x => {g.pick(RESUMES).format('', '')}"
        signature, choice = "Ask Int Int", f"ask {instance}"
    else:
        resumes = g.pick(RESUMES).format(" state", " (state + 1)")
        clauses = (f"| pick x _ => fn (state : Int) => {resumes}\n"
                   "| wide x _ _ _ _ _ => fn state => resume state (mix state x)\n"
                   f"| return x => fn state => mix x state | finally run => run {s.atom()}")
        signature, choice = "Wide Int Int", f"(fn x => pick {instance} x 0)"
        inner = inner.allowing(lambda s, _: f"wide {instance} {s.atom()} 0 0 0 0 0")
    inner = inner.allowing(lambda s, _: f"{choice} {s.atom()}", Budget(choices))
    body = g.pick(s.forms)(inner, size)
    return f"handle {instance} : {signature} in\n({body})\nwith {clauses} end"


def aborting(s: Sketch, size: int) -> str:
    instance = "`" + s.g.name("e")
    inner = s.allowing(lambda s, _: f"if ({s.atom()} &&& 3) = 1 then ask {instance} 6 else 2")
    return f"handle {instance} : Ask Int Int in {inner.integer(size)} with | ask x => x end"


def hidden(s: Sketch, size: int) -> str:
    return f"opaque (fn () => {s.integer(size)}) ()"


def deep(s: Sketch, size: int) -> str:
    """Goes on under many frames that own objects or cells, and performs again on the way back."""
    g, go, depth = s.g, s.g.name("go"), s.g.pick((20, 90, 130, 130, 300))
    bottom, midway = s.integer(max(3, size - 2)), s.integer()
    below = g.pick((f"{go} rest", f"{go} rest", f"opaque {go} rest"))
    if g.chance(0.6):  # handlers between the frames, whose state is used on both sides of them
        count = "opaque (fn () => State.modify `mark (mix n)) ()"
        below = (f"if n % 110 = {g.random.randrange(min(depth, 110))} then (handle `mark in\n"
                 f"{count}; let ys = {below} in {count}; State.get `mark () :: ys\n"
                 f"with State.eval n) else {below}")
    back = f"(if n = {g.random.randrange(depth)} then {midway} else n)"
    frame = g.pick((f"let ys = {below} in {back} :: ys",
                    f"let ys = {below} in [mix {back} (hashList hashInt ys) + size xs]",
                    f"{back} :: ({below})"))
    return ("let size xs = match opaque xs with [] => 0 | n :: _ => n end in\n"
            f"let rec {go} xs = match xs with [] => [{bottom}]\n| n :: rest => {frame} end\n"
            f"in hashList hashInt ({go} (range {depth}))")


def state_handler(s: Sketch, of: Nest, number: str) -> str:
    """Mostly the usual one. The others look at the old state as they store, or may keep it."""
    store = s.g.pick(("resume () new",) * 5 + (
        f"let _ = trace {updates.read(s, of, 'old')} in resume () new",
        f"resume () (if odd {s.atom()} then old else new)", "resume () old",
        f"let rest = resume () new in mix rest {updates.read(s, of, 'old')}"))
    return (f"handler | load{number} () => fn (old : {of.text()}) => resume old old\n"
            f"| save{number} new => fn old => {store}\n"
            f"| return x => fn old => mix x ({of.hasher()} old)\n"
            f"| finally run => run {updates.make(s, of)} end")


def state_access(of: Nest, number: str, instances: tuple[str, ...]) -> Form:
    def access(s: Sketch, size: int) -> str:
        g, old, other = s.g, s.g.name("v"), s.g.name("v")
        source = g.pick(instances)
        target = source if g.chance(0.7) else g.pick(instances)
        s = s._replace(effects=tuple(e for e in s.effects if e.perform is not access))
        between = (f"let {other} = load{number} {g.pick(instances)} () in\n"
                   f"let _ = trace {updates.read(s, of, other)} in " if g.chance(0.3) else "")
        return (f"let {old} = load{number} {source} () in {between}\n"
                f"save{number} {target} {updates.update(s, of, old)};\n"
                f"{updates.read(s, of, old) if g.chance(0.3) else s.atom()}")

    return access


def stateful(s: Sketch, size: int) -> str:
    """A job on two instances, which may be one. The signature is its own, so that whether every
    handler of an operation is the usual one does not depend on the rest of the file."""
    g, number = s.g, s.g.name("")
    of = Nest(updates.some_nest(g).layers[-3:])
    store, a, b = f"Store{number}", f"`a{number}", f"`b{number}"
    lines = [f"signature {store} = | load{number} : Unit => {of.text()}"
             f" | save{number} : {of.text()} => Unit in"]
    second = g.pick((a, b))
    if g.chance(0.6):
        inner = s._replace(effects=s.effects[:1]).allowing(state_access(of, number, ("`p", "`q")))
        lines += [f"data Job{number} = Job{number} of\n"
                  f"((`p : {store}) -> (`q : {store}) -> Unit ->[`p, `q, IO, RE] Int) in",
                  f"let (Job{number} job) = opaque (Job{number} (fn `p `q () =>\n"
                  f"mix {inner.integer()} {inner.integer(size // 2)})) in"]
        body = f"job {a} {second} ()"
    else:
        body = s.allowing(state_access(of, number, (a, second))).integer(size // 2 + 2)
    for instance in (b, a):
        handler = state_handler(s, of, number)
        if g.chance(0.3):
            handler = f"if odd {s.atom()} then {handler}\nelse {state_handler(s, of, number)}"
        body = f"handle {instance} : {store} in ({body})\nwith ({handler})"
    return "\n".join([*lines, body])


def under(outer: Form, inner: Form) -> Form:
    """The form `outer`, whose body starts with `inner`."""

    def form(s: Sketch, size: int) -> str:
        def body(within: Sketch, share: int) -> str:
            return inner(within._replace(forms=s.forms), share)

        return outer(s._replace(forms=(body,)), size)

    return form


STATEMENTS = {
    statement(updates.versions): 0.3,
    statement(under(many_shots, updates.versions)): 0.05,
    statement(under(many_shots, under(hidden, updates.versions))): 0.05,
    statement(under(aborting, updates.versions)): 0.05,
    statement(stateful, many_shots): 0.2,
    statement(under(many_shots, stateful)): 0.05,
    statement(many_shots, many_shots, aborting): 0.3,
    statement(many_shots, deep, hidden, many_shots, aborting): 0.05,
    statement(under(many_shots, deep), deep, many_shots, aborting): 0.1,
    statement(boxes.group): 0.4,
    statement(boxes.polymorphic): 0.05,
    statement(under(many_shots, under(hidden, boxes.deep))): 0.05,
    statement(under(aborting, boxes.group)): 0.05,
    statement(updates.table): 0.01,
    statement(under(many_shots, updates.table)): 0.01,
}
