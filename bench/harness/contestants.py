"""Who takes part: HVM's engines and the peers, and how each builds and runs a program."""

import hashlib
import json
import shutil
from functools import cached_property
from pathlib import Path
from typing import Optional, Sequence

from . import compiler, eff, process
from .paths import CACHE, HVM, SOURCES
from .process import Command


class Contestant:
    name: str
    label: str
    version: str

    def source(self, program: str) -> Path:
        raise NotImplementedError

    def obstacle(self, program: str) -> Optional[str]:
        """Why this machine cannot build a program that exists."""
        return None

    def build(self, program: str) -> tuple[Command, Optional[float]]:
        """Gives the command that runs the program, and its compile time if it has one."""
        raise NotImplementedError

    def prepare(self, program: str, size: int) -> tuple[Command, Optional[float]]:
        """Like `build`, with the size in the command."""
        command, seconds = self.build(program)
        return [*command, str(size)], seconds

    def answer(self, result: process.Run) -> process.Run:
        """Leaves only the answer in the output."""
        return result


class Helium(Contestant):
    """The programs in Helium, compiled by HVM."""

    def __init__(self) -> None:
        self.version = process.run([HVM, "--version"]).output

    def source(self, program: str) -> Path:
        return SOURCES / f"helium/{program}.he"


class Engine(Helium):
    def __init__(self, name: str, options: Sequence[str] = ()) -> None:
        super().__init__()
        self.name = name
        self.label = f"HVM {name}"
        self.options = options

    def build(self, program: str) -> tuple[Command, Optional[float]]:
        bytecode = CACHE / "helium" / "".join([program, *self.options, ".hbc"])
        return self.command(bytecode), compiler.build(self.source(program), bytecode, self.options)

    def command(self, file: Path, options: Sequence[str] = ()) -> Command:
        return [HVM, "run", f"--engine={self.name}", *options, str(file)]


class JavaScript(Helium):
    name, label = "js", "HVM JavaScript"

    def build(self, program: str) -> tuple[Command, Optional[float]]:
        return self.compile(self.source(program))

    @staticmethod
    def compile(source: Path) -> tuple[Command, float]:
        script = CACHE / "js" / f"{source.stem}.js"
        return ["node", str(script)], compiler.build(source, script, ["--target=js"])


class Eff(Contestant):
    """The programs in Eff, on one of HVM's engines."""

    name, label = "eff", "HVM Eff"

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.version = engine.version

    def source(self, program: str) -> Path:
        return SOURCES / f"eff/{program}.eff"

    def prepare(self, program: str, size: int) -> tuple[Command, Optional[float]]:
        bytecode, seconds = eff.build(self.source(program), "run n", size)
        return self.engine.command(bytecode), seconds

    def answer(self, result: process.Run) -> process.Run:
        return eff.last_value(result)


class Peer(Contestant):
    tool: str
    extension: str
    version_option = "--version"
    where_to_get: str

    @property
    def absence(self) -> str:
        return f"{self.label} is left out, as {self.tool} is not on PATH: {self.where_to_get}"

    def find(self) -> bool:
        if shutil.which(self.tool) is None:
            return False
        said = process.run([self.tool, self.version_option]).output
        self.version = next((w.strip(",") for w in said.split() if w[0].isdigit()), "unknown")
        return True

    def source(self, program: str) -> Path:
        return SOURCES / self.name / f"{program}.{self.extension}"


class CompiledPeer(Peer):
    """Builds copies of the sources in one directory, where they share the compiled library."""

    @property
    def directory(self) -> Path:
        return CACHE / self.name

    def compile_command(self, program: str) -> Command:
        raise NotImplementedError

    def warm_up(self) -> None:
        """Does the work that only a first build would do, so that no program is charged for it."""

    def build(self, program: str) -> tuple[Command, Optional[float]]:
        text = self.source(program).read_text()
        recipe = [self.version, self.compile_command(program), text]
        key = hashlib.sha256(json.dumps(recipe).encode()).hexdigest()
        binary, stamp = self.directory / program, self.directory / f"{program}.json"
        known = json.loads(stamp.read_text()) if stamp.exists() and binary.exists() else {}
        if known.get("key") != key:
            self.forget(program)
            self.warm_up()
            known = {"key": key, "seconds": self.compile(program, text)}
            stamp.write_text(json.dumps(known))
        return [str(binary)], known["seconds"]

    def forget(self, program: str) -> None:
        """Removes all that was built from the program, or the compiler might skip its work."""
        for file in list(self.directory.rglob("*.*")):
            if file.stem.removesuffix("__main").replace("__", "_") == program:
                file.unlink()

    def compile(self, program: str, text: str) -> float:
        self.directory.mkdir(parents=True, exist_ok=True)
        binary = self.directory / program
        binary.unlink(missing_ok=True)
        binary.with_suffix(f".{self.extension}").write_text(text)
        result = process.run(self.compile_command(program), cwd=self.directory)
        if not binary.exists():
            raise process.Failure(f"{self.tool} made no executable\n{result.output}")
        binary.chmod(0o755)
        return result.seconds


class Koka(CompiledPeer):
    name, label, tool, extension = "koka", "Koka", "koka", "kk"
    where_to_get = "install Koka 3.1 from https://koka-lang.github.io"
    LIBRARY_USER = "import std/os/env\nimport std/num/float64\npub fun main() ()\n"
    warm = False

    def compile_command(self, program: str) -> Command:
        return ["koka", "-O3", "-j1", "-v0", "--builddir=objects", "-o", program, f"{program}.kk"]

    def warm_up(self) -> None:
        if not self.warm:
            self.compile("warmup", self.LIBRARY_USER)
            self.warm = True


class Effekt(CompiledPeer):
    name, label, tool, extension = "effekt", "Effekt", "effekt", "effekt"
    where_to_get = "install Effekt and its LLVM back end's needs from https://effekt-lang.org"
    backend = "llvm"

    def compile_command(self, program: str) -> Command:
        return ["effekt", "--build", "--backend", self.backend, "-o", ".", f"{program}.effekt"]


class EffektJavaScript(Effekt):
    name, label, backend = "effekt-js", "Effekt JavaScript", "js"
    where_to_get = "install Effekt from https://effekt-lang.org"

    def source(self, program: str) -> Path:
        return Effekt().source(program)

    def build(self, program: str) -> tuple[Command, Optional[float]]:
        launcher, seconds = super().build(program)
        return ["node", *launcher], seconds


class OCaml(CompiledPeer):
    name, label, tool, extension = "ocaml", "OCaml", "ocamlopt", "ml"
    where_to_get = "install OCaml 5.3 or later from https://ocaml.org"

    @cached_property
    def has_multicont(self) -> bool:
        return Path(process.run([self.tool, "-where"]).output, "multicont/multicont.cmxa").exists()

    def is_many_shot(self, program: str) -> bool:
        return "Multicont." in self.source(program).read_text()

    def obstacle(self, program: str) -> Optional[str]:
        if self.is_many_shot(program) and not self.has_multicont:
            return "it needs the multicont library, in `ocamlopt -where`/multicont"
        return None

    def compile_command(self, program: str) -> Command:
        library = ["-I", "+multicont", "multicont.cmxa"] if self.is_many_shot(program) else []
        return ["ocamlopt", "-O3", *library, "-o", program, f"{program}.ml"]


class Twins(CompiledPeer):
    """The programs in another language that lie beside those in Helium, in one folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    @property
    def directory(self) -> Path:
        return CACHE / "twins" / self.folder.name

    def source(self, program: str) -> Path:
        return self.folder / f"{program}.{self.extension}"


class OCamlTwins(Twins, OCaml):
    def compile_command(self, program: str) -> Command:
        return ["ocamlopt", "-inline", "200", "-o", program, f"{program}.ml"]


class CTwins(Twins):
    name, label, tool, extension = "c", "gcc", "gcc", "c"
    version_option = "-dumpfullversion"
    where_to_get = "install the package gcc"

    def compile_command(self, program: str) -> Command:
        return ["gcc", "-O2", "-fno-tree-vectorize", "-o", program, f"{program}.c"]


class Lua(Peer):
    name, label, tool, extension = "lua", "Lua", "lua5.4", "lua"
    version_option = "-v"
    where_to_get = "install the package lua5.4"

    def build(self, program: str) -> tuple[Command, Optional[float]]:
        return [self.tool, str(self.source(program))], None


def engines() -> list[Engine]:
    """The bytecode engines, the default first."""
    return [Engine(name) for name in process.run([HVM, "engines"]).output.split() if name != "cek"]


def ours() -> list[Contestant]:
    """Helium on every bytecode engine, and Eff on the native one."""
    helium = engines()
    return [*helium, *(Eff(engine) for engine in helium if engine.name == "native")]


def peers() -> list[Peer]:
    return [Koka(), Effekt(), OCaml(), Lua()]
