1 -- error: must start with `#lang algeff`
