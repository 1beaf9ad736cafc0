#lang algeff
-- The resumption has neither the handler nor its return clause.
shallow handle +(Ask 0, Ask 0) with
| Ask u k -> handle k 1 with | Ask u k -> k 20 | return x -> x end
| return x -> 1000
end
-- expect: 21
