; framed-packet.smt2 with a planted bug: the length field may look like a flag.
; Run it with --model to see a counterexample.
;
;   flag, length, body, flag, padding
;   The flag is 126 and padding is 0. The body is words of two bytes, each from 1 to 125.
;   The length field counts the bytes of the body, and may hold any number.
(declare-const buffer (Array Int Int))
(declare-const size Int)
(define-fun is-flag ((p Int)) Bool (= (select buffer p) 126))
(define-fun is-padding ((p Int)) Bool (= (select buffer p) 0))
(define-fun is-data ((p Int)) Bool (<= 1 (select buffer p) 125))
(define-fun length () Int (select buffer 1))

(assert (array.in_re 0 size
  (re.++ (re.at is-flag)
         re.allchar
         (re.* ((_ re.^ 2) (re.at is-data)))
         (re.at is-flag)
         (re.* (re.at is-padding)))))
(assert (= length (array.count is-data 2 size)))

(echo "the length field leads to the closing flag, inside the buffer")
(push 1)
(assert (not (and (< (+ 2 length) size) (is-flag (+ 2 length)))))
(set-info :status unsat)
(check-sat)
(pop 1)

(echo "the length is even")
(push 1)
(assert (= (mod length 2) 1))
(set-info :status unsat)
(check-sat)
(pop 1)

(echo "a scan for flags finds exactly two")
(push 1)
(assert (distinct (array.count is-flag 0 size) 2))
(set-info :status sat)
(check-sat)
(pop 1)

(echo "a body of a million bytes is possible")
(push 1)
(assert (= length 1000000))
(set-info :status sat)
(check-sat)
(pop 1)
