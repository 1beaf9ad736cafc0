#lang algeff
nil()
-- expect: '()
