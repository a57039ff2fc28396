; Facts about what is finite, and about how large a collection can be.

; If every point of a finite domain has one below it, then the domain is empty, or is left, or has no strict order.
(define-law no-endless-descent ((inside (Array X Bool)) (below (Array X (Array X Bool))))
  (exists ((p X) (q X) (r X))
    (=> (@finite ((x X)) (ite (inside x) 1 0))
        (forall ((x X)) (=> (inside x) (exists ((y X)) (below y x))))
        (or (forall ((x X)) (not (inside x)))
            (and (inside q) (below p q) (not (inside p)))
            (and (inside p) (below p p))
            (and (inside p) (inside q) (inside r) (below p q) (below q r) (not (below p r)))))))

; A set over an infinite sort, such as `like`, can have any size.
(define-law set-of-any-size ((like (Set I)) (n Int))
  (exists ((s (Set I))) (=> (<= 0 n) (= (set.card s) n))))

; A bag can have any size.
(define-law bag-of-any-size ((like (Bag X)) (n Int))
  (exists ((b (Bag X))) (=> (<= 0 n) (= (bag.card b) n))))

; A sequence can have any length.
(define-law seq-of-any-size ((like (Seq X)) (n Int))
  (exists ((s (Seq X))) (=> (<= 0 n) (= (seq.len s) n))))

; A tree is empty or a node.
(define-law empty-or-node ((t (Tree X)))
  (exists ((label X) (left (Tree X)) (right (Tree X)))
    (or (= t (as tree.empty (Tree X))) (= t (tree.node label left right)))))

; Only the empty tree has no nodes.
(define-law empty-tree ((t (Tree X)))
  (= (= t (as tree.empty (Tree X))) (= (tree.size t) 0)))
