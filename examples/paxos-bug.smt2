; paxos.smt2 with a planted bug: a node may vote in a round that it has left.
; Run it with --model to see a counterexample.
;
; A quorum is a set of more than half of the nodes. That two of them intersect is not assumed.
; Each check denies one verification condition, so `unsat` means that it holds.

(declare-sort Node 0)
(declare-sort Value 0)
(declare-const nodes (Set Node))
(define-fun quorum ((q (Set Node))) Bool
  (and (set.subset q nodes) (> (* 2 (set.card q)) (set.card nodes))))

; The state. A node has left a round once it has joined a later one.
(define-sort Left () (Array Node (Array Int Bool)))
(define-sort Marks () (Array Int (Array Value Bool)))
(define-sort Votes () (Array Node Marks))
(declare-const left Left)
(declare-const proposed Marks)
(declare-const voted Votes)
(declare-const decided Marks)

(define-fun has-left ((left Left) (n Node) (r Int)) Bool (select (select left n) r))
(define-fun marked ((marks Marks) (r Int) (v Value)) Bool (select (select marks r) v))
(define-fun mark ((marks Marks) (r Int) (v Value)) Marks
  (store marks r (store (select marks r) v true)))
(define-fun votes ((voted Votes) (n Node) (r Int) (v Value)) Bool (marked (select voted n) r v))

; The invariant.
(define-fun one-proposal ((proposed Marks)) Bool
  (forall ((r Int) (a Value) (b Value))
    (=> (and (marked proposed r a) (marked proposed r b)) (= a b))))
(define-fun votes-follow ((voted Votes) (proposed Marks)) Bool
  (forall ((n Node) (r Int) (a Value)) (=> (votes voted n r a) (marked proposed r a))))
(define-fun decisions-follow ((decided Marks) (voted Votes)) Bool
  (forall ((r Int) (a Value))
    (=> (marked decided r a) (quorum (set.filter (lambda ((n Node)) (votes voted n r a)) nodes)))))
; Once b is proposed, half of the nodes stand in the way of any other value in any earlier round.
(define-fun others-blocked ((proposed Marks) (left Left) (voted Votes)) Bool
  (forall ((r Int) (later Int) (a Value) (b Value))
    (=> (and (< r later) (marked proposed later b) (distinct a b))
        (>= (* 2 (set.card (set.filter
                   (lambda ((n Node)) (and (has-left left n r) (not (votes voted n r a)))) nodes)))
            (set.card nodes)))))

(declare-const node Node)
(declare-const round Int)
(declare-const value Value)
(declare-const q (Set Node))

; At the start nothing has happened.
(push)
(assert (forall ((r Int) (a Value)) (not (or (marked proposed r a) (marked decided r a)))))
(assert (forall ((n Node) (r Int) (a Value)) (not (votes voted n r a))))
(assert (not (and (one-proposal proposed) (votes-follow voted proposed)
                  (decisions-follow decided voted) (others-blocked proposed left voted))))
(set-info :status unsat)
(check-sat)
(pop)

; A node joins a round, and so leaves all before it.
(push)
(assert (others-blocked proposed left voted))
(assert (not (others-blocked
  proposed (store left node (lambda ((r Int)) (or (< r round) (has-left left node r)))) voted)))
(set-info :status unsat)
(check-sat)
(pop)

; A leader that a quorum has joined proposes the value of the latest vote among them, or any if
; there is none.
(push)
(declare-const latest Int)
(assert (and (one-proposal proposed) (votes-follow voted proposed)))
(assert (forall ((a Value)) (not (marked proposed round a))))
(assert (quorum q))
(assert (forall ((n Node) (r Int)) (=> (and (set.member n q) (< r round)) (has-left left n r))))
(assert (or (forall ((n Node) (r Int) (a Value))
              (=> (and (set.member n q) (< r round)) (not (votes voted n r a))))
            (and (set.member node q) (< latest round) (votes voted node latest value)
                 (forall ((n Node) (r Int) (a Value))
                   (=> (and (set.member n q) (< r round) (votes voted n r a)) (<= r latest))))))
(push)
(assert (not (and (one-proposal (mark proposed round value))
                  (votes-follow voted (mark proposed round value)))))
(set-info :status unsat)
(check-sat)
(pop)
(assert (others-blocked proposed left voted))
(assert (not (others-blocked (mark proposed round value) left voted)))
(set-info :status unsat)
(check-sat)
(pop)

; A node votes for the proposal of a round, whether or not it has left it.
(define-fun voted-after () Votes (store voted node (mark (select voted node) round value)))
(define-fun may-vote () Bool (marked proposed round value))
(push)
(assert (and may-vote (votes-follow voted proposed) (decisions-follow decided voted)))
(assert (not (and (votes-follow voted-after proposed) (decisions-follow decided voted-after))))
(set-info :status unsat)
(check-sat)
(pop)
(push)
(assert (and may-vote (others-blocked proposed left voted)))
(assert (not (others-blocked proposed left voted-after)))
(set-info :status sat)
(check-sat)
(pop)

; A value for which a quorum has voted is decided.
(push)
(assert (decisions-follow decided voted))
(assert (and (quorum q) (set.all (lambda ((n Node)) (votes voted n round value)) q)))
(assert (not (decisions-follow (mark decided round value) voted)))
(set-info :status unsat)
(check-sat)
(pop)

; The invariant implies agreement.
(push)
(declare-const other-round Int)
(declare-const other Value)
(assert (and (one-proposal proposed) (votes-follow voted proposed)
             (decisions-follow decided voted) (others-blocked proposed left voted)))
(assert (and (marked decided round value) (marked decided other-round other)))
(assert (distinct value other))
(set-info :status unsat)
(check-sat)
(pop)
