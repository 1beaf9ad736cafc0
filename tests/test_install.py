#!/usr/bin/env python3
"""Tests what `meson install` gives: the commands, scripts, man pages and bash completion.

HVM_BUILD names the build to install, which goes into a temporary DESTDIR.
"""

import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from test_commands import BUILD, ROOT, SAMPLE_OUTPUT, TIMEOUT_SECONDS, CommandTest

OPTION = re.compile(r"(?<![\w-])--?[a-zA-Z][\w-]*")
ECHO = 'import List\nimport Sys\nlet _ = List.iter (fn word => printStr (word ++ "|")) Sys.args\n'

# Takes the completion file and the words of a line, and calls the function as bash would.
COMPLETE = """
source "$1"; shift
COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)) current=${!#}
read -r _ _ function _ < <(complete -p "$1")
"$function" "$1" "${current#=}"
printf '%s\\n' "${COMPREPLY[@]}"
"""


def install(destination: Path) -> Path:
    """Returns the prefix. The log of a real installation is kept, for `ninja uninstall`."""
    log = BUILD / "meson-logs/install-log.txt"
    kept = log.rename(log.with_suffix(".kept")) if log.exists() else None
    try:
        subprocess.run(["meson", "install", "--quiet", "--no-rebuild", "--destdir", destination],
                       cwd=BUILD, check=True, timeout=TIMEOUT_SECONDS)
    finally:
        log.unlink(missing_ok=True)
        if kept:
            kept.rename(log)
    return next(destination.rglob("bin/hvm")).parent.parent


class InstalledTest(CommandTest):
    prefix: Path

    @classmethod
    def setUpClass(cls) -> None:
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        cls.prefix = install(Path(scratch.name))

    def shell(self, script: str, *words: str) -> str:
        """The output of a script that finds the installed commands first."""
        return subprocess.check_output(
            ["bash", "-c", script, "bash", *words],
            stdin=subprocess.DEVNULL,
            text=True,
            cwd=self.directory,
            env={"PATH": f"{self.prefix}/bin:{os.environ['PATH']}"},
            timeout=TIMEOUT_SECONDS,
        )

    def subcommands(self) -> list[str]:
        names = re.findall(r"^  ([a-z]+)  ", self.shell("hvm --help"), re.MULTILINE)
        self.assertIn("run", names)
        return names

    def commands(self) -> list[str]:
        return ["hvmc", "hvm", *(f"hvm {name}" for name in self.subcommands())]

    def options(self, command: str) -> set[str]:
        """Every one that its --help mentions, whatever the layout."""
        options = set(OPTION.findall(self.shell(f"{command} --help")))
        self.assertIn("--help", options)
        return options


class Commands(InstalledTest):
    def test_they_run_elsewhere(self) -> None:
        self.assertEqual(self.shell("hvm run sample.he"), SAMPLE_OUTPUT)
        self.assertEqual(self.shell("hvmc sample.he && hvm sample.hbc"), SAMPLE_OUTPUT)

    def test_an_installed_example_runs(self) -> None:
        self.assertRegex(self.shell(f"hvm {self.prefix}/share/doc/hvm/examples/hello.he"), "Hello")

    def test_each_has_its_own_help_and_a_version(self) -> None:
        for command in self.commands():
            with self.subTest(command):
                self.assertRegex(self.shell(f"{command} --help"), rf"\AUsage: {command}\b")
                self.assertEqual(self.shell(f"{command} -h"), self.shell(f"{command} --help"))
                self.assertRegex(self.shell(f"{command} --version"), r"\Ahvmc? \d+\.\d+")

    def test_scripts(self) -> None:
        for name, program, output in [
            ("echo.he", ECHO, "a b|--help|"),
            ("repeat", ECHO, "a b|--help|"),
            ("run", ECHO, "a b|--help|"),
            ("sum.eff", "1 + 2", "- : int = 3\n"),
            ("sum.rkt", "#lang algeff\n+(1, 2)", "3\n"),
        ]:
            with self.subTest(name):
                self.write(name, f"#!/usr/bin/env hvm\n{program}")
                self.assertEqual(self.shell(f"chmod +x {name}; ./{name} 'a b' --help"), output)
        self.assertEqual(self.shell("hvm repeat x"), "x|")


@unittest.skipUnless(shutil.which("dpkg-query"), "the notices come from Debian's packages")
class Notices(CommandTest):
    def test_each_library_inside_the_commands_has_one(self) -> None:
        field = subprocess.check_output([ROOT / "packaging/copy-notices", BUILD, "notices"],
                                        cwd=self.directory, text=True, timeout=TIMEOUT_SECONDS)
        sources = re.findall(r"(\S+) \(= \S+\)", field)
        self.assertIn("uthash", sources)
        rules = (BUILD / "build.ninja").read_text()
        for library in ("libedit", "libffi"):
            self.assertEqual(library in sources, f"/{library}.a" in rules)
        for source in sources:
            self.assertRegex(self.read(f"notices/{source}/copyright"), b"(?i)copyright")


class ManPages(InstalledTest):
    def page(self, name: str) -> str:
        text = (self.prefix / f"share/man/man1/{name}.1").read_text()
        return re.sub(r"\\f[BIR]", "", text).replace("\\-", "-")

    def test_they_have_the_options_of_help_and_no_others(self) -> None:
        for name in ("hvm", "hvmc"):
            with self.subTest(name):
                entries = re.findall(r"^\.TP\n(-.*)", self.page(name), re.MULTILINE)
                listed = [self.options(c) for c in self.commands() if c.split()[0] == name]
                self.assertEqual(set(OPTION.findall(" ".join(entries))), set().union(*listed))

    def test_each_subcommand_has_a_section(self) -> None:
        sections = re.findall(r"^\.SS hvm (\w+)", self.page("hvm"), re.MULTILINE)
        self.assertCountEqual(sections, self.subcommands())


class Completion(InstalledTest):
    def complete(self, line: str) -> set[str]:
        words = line.replace("=", " = ").split() + [""] * line.endswith(" ")
        script = self.prefix / "share/bash-completion/completions" / words[0]
        return set(self.shell(COMPLETE, str(script), *words).splitlines()) - {""}

    def test_every_option_and_subcommand(self) -> None:
        for command in self.commands():
            with self.subTest(command):
                offered = {word.rstrip("=") for word in self.complete(f"{command} -")}
                self.assertEqual(offered, self.options(command))
        self.assertLessEqual(set(self.subcommands()), self.complete("hvm "))

    def test_values_and_files(self) -> None:
        for name in ("sample.hbc", "sample.txt", "some dir/x", "tool"):
            self.write(name, "")
        for line, expected in {
            "hvm tr": {"trace"},
            "hvm sa": {"sample.he", "sample.hbc"},
            "hvm run --eng": {"--engine="},
            "hvm run --engine=": set(self.shell("hvm engines").split()),
            "hvm run --engine=i": {"interp"},
            "hvm run --engine c": {"cek"},
            "hvm run --max-memory=": set(),
            "hvm dis --disable-pass=flat": {"flatten"},
            "hvm run --engine=cek -I lib s": {"sample.he", "sample.hbc", "some dir"},
            "hvm run to": {"tool"},
            "hvm run sample.he --": set(),
            "hvm run sample.he sample.t": {"sample.txt"},
            "hvm sample.he --": set(),
            "hvmc sa": {"sample.he"},
            "hvmc --dump-ir sa": {"sample.he"},
            "hvmc --dump-ir=al": {"all"},
            "hvmc sample.he --target=j": {"js"},
            "hvmc -I ": {"some dir"},
        }.items():
            with self.subTest(line):
                self.assertEqual(self.complete(line), expected)


if __name__ == "__main__":
    unittest.main()
