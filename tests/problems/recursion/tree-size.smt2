; A tree has one more leaf than it has forks.
(declare-datatype Bush ((leaf) (fork (left Bush) (right Bush))))
(define-fun-rec forks ((z Bush)) Int (ite ((_ is leaf) z) 0 (+ 1 (forks (left z)) (forks (right z)))))
(define-fun-rec leaves ((z Bush)) Int (ite ((_ is leaf) z) 1 (+ (leaves (left z)) (leaves (right z)))))
(declare-const bush Bush)
(assert (not (= (leaves bush) (+ 1 (forks bush)))))
(check-sat)
