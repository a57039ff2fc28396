; How many nodes of a red-black tree can be red, at any size. `unsat` means that a claim holds.
;
;   The root is black, and both children of a red node are black.
(declare-datatype Colour ((red) (black)))
(define-tree-language Coloured ((c Colour))
  ((BlackRoot (empty) (node (= c black) AnyRoot AnyRoot))
   (AnyRoot (empty) (node (= c black) AnyRoot AnyRoot) (node (= c red) BlackRoot BlackRoot))))
(declare-const t (Tree Colour))
(assert (tree.in Coloured t))
(define-fun reds () Int (tree.count (lambda ((c Colour)) (= c red)) t))

(echo "at most two thirds of the nodes are red")
(push 1)
(assert (> (* 3 reds) (* 2 (tree.size t))))
(set-info :status unsat)
(check-sat)
(pop 1)

(echo "a tree of three billion nodes reaches that bound")
(push 1)
(assert (and (= (tree.size t) 3000000000) (= reds 2000000000)))
(set-info :status sat)
(check-sat)
(pop 1)
