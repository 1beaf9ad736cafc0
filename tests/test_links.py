#!/usr/bin/env python3
"""Tests how programs and modules are found: through links, by several paths, in capitals.

The environment variable HVM_BUILD names the directory that holds `hvm`; it defaults to build/.
"""

import shutil
import subprocess
import unittest

from test_commands import BUILD, TIMEOUT_SECONDS, CommandTest

SHARED = 'let _ = printStr "once\\n"\ndata Box = T of Int\nlet get (T n) = n\n'


class LinkTest(CommandTest):
    def link(self, name: str, target: str) -> None:
        path = self.directory / name
        path.parent.mkdir(exist_ok=True)
        path.symlink_to(target)

    def assert_runs(self, words: str, output: str) -> None:
        """Also compiles it again from the stored sources, with no link or source left to see."""
        self.assert_prints(f"hvm run {words}", output)
        self.succeed(f"hvmc {words} -o stored.hbc")
        for path in self.directory.iterdir():
            if path.is_dir() and not path.is_symlink():
                shutil.rmtree(path)
            elif path.name != "stored.hbc":
                path.unlink()
        self.assert_prints("hvm run --engine=cek stored.hbc", output)


class Scripts(LinkTest):
    def setUp(self) -> None:
        super().setUp()
        self.write("real/Helper.he", "let n = 4")
        self.write("real/tool.he", "#!/usr/bin/env hvm\nimport Helper\nlet _ = printInt Helper.n")

    def test_modules_beside_the_real_file(self) -> None:
        self.link("bin/tool", "../real/tool.he")
        self.assert_runs("bin/tool", "4\n")

    def test_a_chain_of_links(self) -> None:
        self.link("deep/first", str(self.directory / "real/tool.he"))
        self.link("other/bin", "../deep")
        self.link("tool", "other/bin/first")
        self.assert_runs("tool", "4\n")

    def test_modules_beside_the_link_come_first(self) -> None:
        self.link("bin/tool", "../real/tool.he")
        self.write("bin/Helper.he", "let n = 5")
        self.assert_runs("bin/tool", "5\n")

    def test_its_own_module_hides_the_library(self) -> None:
        self.write("real/Queue.he", "let n = 6")
        self.write("real/own.he", "import Queue\nlet _ = printInt Queue.n")
        self.link("own", "real/own.he")
        self.assert_runs("own", "6\n")

    def test_a_link_takes_the_language_of_its_file(self) -> None:
        self.write("real/sum.eff", "1 + 2")
        self.link("bin/sum", "../real/sum.eff")
        self.assert_runs("bin/sum", "- : int = 3\n")

    def test_a_session_loads_through_a_link(self) -> None:
        self.link("bin/tool", "../real/tool.he")
        result = subprocess.run([BUILD / "hvm", "repl", "bin/tool"], input="", text=True,
                                capture_output=True, cwd=self.directory, timeout=TIMEOUT_SECONDS)
        self.assertEqual((result.stdout, result.stderr), ("4\n", ""))

    def test_stored_links_do_not_name_the_directory(self) -> None:
        self.link("bin/tool", "../real/tool.he")
        self.succeed("hvmc -I bin/../bin bin/tool -o a.hbc")
        self.assertNotIn(self.directory.name.encode(), self.read("a.hbc"))

    def test_a_loop_of_links(self) -> None:
        self.link("loop", "loop")
        self.assert_one_error(self.execute("hvm run loop"), 1, "cannot read the file")


class Modules(LinkTest):
    """The main file takes apart a value that `User` makes with its own import of `Shared`."""

    def setUp(self) -> None:
        super().setUp()
        self.write("app/Shared.he", SHARED)
        self.write("app/main.he", "import Shared import User let _ = printInt (Shared.get User.x)")

    def write_user(self, directory: str, name: str = "Shared") -> None:
        self.write(f"{directory}/User.he", f"import {name} let x = {name}.T 1")

    def test_a_path_with_dots(self) -> None:
        self.write_user("lib")
        self.assert_runs("-I lib -I lib/../app app/main.he", "once\n1\n")

    def test_an_absolute_library_path(self) -> None:
        self.write_user("lib")
        self.assert_runs(f"-L lib -L {self.directory}/app app/main.he", "once\n1\n")

    def test_a_linked_directory(self) -> None:
        self.write_user("lib")
        self.link("again", "app")
        self.assert_runs("-I lib -I again app/main.he", "once\n1\n")

    def test_a_linked_file(self) -> None:
        self.write_user("lib")
        self.link("lib/Shared.he", "../app/Shared.he")
        self.assert_runs("-I lib app/main.he", "once\n1\n")

    def test_a_link_of_another_name(self) -> None:
        self.write_user("app", "Alias")
        self.link("app/Alias.he", "Shared.he")
        self.assert_runs("app/main.he", "once\n1\n")

    def test_a_linked_file_finds_its_imports_and_interface(self) -> None:
        self.write("app/Base.he", SHARED)
        self.write("app/Shared.he", "import Base include Base let hidden = 0")
        self.write("app/Shared.she", "data Box = T of Int val get : Box -> Int")
        self.write_user("lib")
        self.link("lib/Shared.he", "../app/Shared.he")
        self.write("lib/nosy.he", "import Shared let x = Shared.hidden")
        self.assertIn("has no member `hidden`", self.execute("hvmc --check lib/nosy.he").stderr)
        self.assert_runs("-I lib app/main.he", "once\n1\n")

    def test_links_with_different_imports_are_different_modules(self) -> None:
        self.write("app/Generic.he", "import Size let n = Size.n")
        for name, size in [("Small", 1), ("Large", 2)]:
            self.write(f"{name}/Size.he", f"let n = {size}")
            self.link(f"{name}/{name}.he", "../app/Generic.he")
        self.write("app/main.he",
                   "import Small import Large let _ = printIntList [Small.n, Large.n]")
        self.assert_runs("-I Small -I Large app/main.he", "[1, 2]\n")

    def test_a_cycle_through_links(self) -> None:
        self.write("a/y.he", "import X")
        self.write("b/x.he", "import Y")
        self.link("a/X.he", "../b/x.he")
        self.link("b/Y.he", "../a/y.he")
        result = self.execute("hvmc --check a/y.he")
        self.assertEqual(result.returncode, 1)
        self.assertIn("imports form a cycle: X -> Y -> X", result.stderr)


class Extensions(LinkTest):
    def test_programs_in_capitals(self) -> None:
        self.write("SUM.EFF", "1 + 2")
        self.assert_runs("SUM.EFF", "- : int = 3\n")

    def test_modules_in_capitals(self) -> None:
        self.write("Shared.HE", "let n = 1 let hidden = 2")
        self.write("Shared.SHE", "val n : Int")
        self.write("NOSY.HE", "import Shared let x = Shared.hidden")
        self.assertIn("has no member `hidden`", self.execute("hvmc --check NOSY.HE").stderr)
        self.write("MAIN.He", "import Shared let _ = printInt Shared.n")
        self.assert_runs("MAIN.He", "1\n")


if __name__ == "__main__":
    unittest.main()
