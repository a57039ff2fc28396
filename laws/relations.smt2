; Facts about relations and tables.

; An edge is a path.
(define-law closure-has-edges ((r (Set (Tuple X X))) (a X) (b X))
  (=> (set.member (tuple a b) r) (set.member (tuple a b) (rel.tclosure r))))

; Two paths make one.
(define-law closure-is-transitive ((r (Set (Tuple X X))) (a X) (b X) (c X))
  (=> (set.member (tuple a b) (rel.tclosure r)) (set.member (tuple b c) (rel.tclosure r))
      (set.member (tuple a c) (rel.tclosure r))))

; A path starts with an edge.
(define-law closure-has-first-edge ((r (Set (Tuple X X))) (a X) (c X))
  (exists ((b X))
    (=> (set.member (tuple a c) (rel.tclosure r))
        (and (set.member (tuple a b) r) (or (= b c) (set.member (tuple b c) (rel.tclosure r)))))))

; A path ends with an edge.
(define-law closure-has-last-edge ((r (Set (Tuple X X))) (a X) (c X))
  (exists ((b X))
    (=> (set.member (tuple a c) (rel.tclosure r))
        (and (set.member (tuple b c) r) (or (= a b) (set.member (tuple a b) (rel.tclosure r)))))))

; More edges make more paths.
(define-law closure-grows ((r (Set (Tuple X X))) (s (Set (Tuple X X))))
  (=> (set.subset r s) (set.subset (rel.tclosure r) (rel.tclosure s))))

; A path is an edge, or has a first and a last one with nothing or a path between them.
(define-law closure-has-ends ((r (Set (Tuple X X))) (a X) (d X))
  (=> (set.member (tuple a d) (rel.tclosure r))
      (or (set.member (tuple a d) r)
          (exists ((b X) (c X))
            (and (set.member (tuple a b) r) (set.member (tuple c d) r)
                 (or (= b c) (set.member (tuple b c) (rel.tclosure r))))))))

; A transitive relation that has the edges has the paths.
(define-law closure-is-least ((r (Set (Tuple X X))) (s (Set (Tuple X X))))
  (=> (forall ((a X) (b X) (c X))
        (=> (set.member (tuple a b) s) (set.member (tuple b c) s) (set.member (tuple a c) s)))
      (set.subset r s)
      (set.subset (rel.tclosure r) s)))

; What is transitive and holds of each edge holds of each path.
(define-law along-paths ((r (Set (Tuple X X))) (p (Array X (Array X Bool))))
  (=> (forall ((a X) (b X) (c X)) (=> (p a b) (p b c) (p a c)))
      (forall ((a X) (b X)) (=> (set.member (tuple a b) r) (p a b)))
      (forall ((a X) (b X)) (=> (set.member (tuple a b) (rel.tclosure r)) (p a b)))))

; A size is zero for what is empty, and otherwise positive.
(define-law size-of-nothing ((c (Any X)))
  (and (<= 0 (any.card c)) (= (any.is_empty c) (= (any.card c) 0))))

; What is empty weighs nothing.
(define-law weight-of-nothing ((f (Array X Int)) (c (Any X)))
  (=> (any.is_empty c) (= (any.sum f c) 0)))
