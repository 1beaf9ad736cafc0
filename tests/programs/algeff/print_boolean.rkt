#lang algeff
<=(1, 0)
-- expect: 'false
