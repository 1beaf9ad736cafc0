#!/usr/bin/env python3
"""Tests what a run takes from the system: resident memory, and address space.

The environment variable HVM_BUILD names the directory that holds hvm; it defaults to build/.
"""

import os
import resource
import subprocess
import unittest

from run_programs import vm_engines
from test_commands import BUILD, CommandTest

MIB = 1 << 20

HOARD = """\
import List
import String
import Sys
let rec cells n acc = if n = 0 then acc else cells (n - 1) (n :: acc)
let rec blocks n size acc =
  if n = 0 then acc else blocks (n - 1) size (String.repeat size 'x' :: acc)
"""

# Each fills most of 128 MiB in one way, frees it, and then fills it in another until it runs out.
PHASES = {
    "cells, then blocks": ("cells 5400000 []", "blocks (-1) 1000 []"),
    "cells, then blocks that are rounded up": ("cells 5400000 []", "blocks (-1) 490 []"),
    "cells, then mapped blocks": ("cells 5400000 []", "blocks (-1) 9000000 []"),
    "blocks, then cells": ("blocks 110000 1000 []", "cells (-1) []"),
    "blocks, then larger blocks": ("blocks 110000 1000 []", "blocks (-1) 3000000 []"),
    "blocks, then mapped blocks": ("blocks 110000 1000 []", "blocks (-1) 9000000 []"),
}


class Memory(CommandTest):
    def test_resident_memory_stays_near_the_limit(self) -> None:
        for name, (first, second) in PHASES.items():
            self.write("p.he", f"{HOARD}let _ = printInt (List.length ({first}))\n"
                               f"let _ = printInt (List.length ({second}))\n")
            command = [str(BUILD / "hvm"), "run", "--max-memory=128M", "p.he"]
            with self.subTest(name), subprocess.Popen(
                    command, cwd=self.directory, stdout=subprocess.PIPE, stderr=subprocess.PIPE
            ) as process:
                _, status, usage = os.wait4(process.pid, 0)
                self.assertEqual(len(process.communicate()[0].split()), 1)
                self.assertEqual(os.waitstatus_to_exitcode(status), 2)
                self.assertLess(usage.ru_maxrss * 1024, 184 * MIB)

    def runs_under(self, limit: int, megabytes: int, engine: str) -> bool:
        result = subprocess.run(
            [str(BUILD / "hvm"), "run", f"--engine={engine}", "p.he"],
            cwd=self.directory, capture_output=True,
            preexec_fn=lambda: resource.setrlimit(limit, (megabytes * MIB, megabytes * MIB)))
        return result.stdout == b"3000000\n"

    def test_a_higher_limit_on_address_space_is_never_worse(self) -> None:
        """The limits lie just above the sizes that the stack and the code would like to have."""
        self.write("p.he", f"{HOARD}let _ = printInt (List.length (cells 3000000 []))\n")
        limits = [300, 330, 820, 900, 1100, 1850, 4150, 4200, 4900, 4950]
        engine = vm_engines(BUILD)[0]
        for limit in (resource.RLIMIT_AS, resource.RLIMIT_DATA):
            self.assertEqual([n for n in limits if not self.runs_under(limit, n, engine)], [])


if __name__ == "__main__":
    unittest.main()
