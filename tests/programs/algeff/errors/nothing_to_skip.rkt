#lang algeff
lift Ask 1
-- error 2:1: there is no handler of `Ask` to skip
