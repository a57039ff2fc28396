// Lemmas that a library would prove by hand. They need `--prelude dafny`, and no proof.

function Members<T>(s: seq<T>): set<T> { set x: T | x in s }
predicate Distinct<T>(s: seq<T>) { forall i, j :: 0 <= i < j < |s| ==> s[i] != s[j] }
function Restrict<K, V>(m: map<K, V>, keys: set<K>): map<K, V> { map k | k in m && k in keys :: m[k] }
function Total(s: seq<int>): int { if |s| == 0 then 0 else Total(s[..|s| - 1]) + s[|s| - 1] }
function Reverse<T>(s: seq<T>): seq<T> { if |s| == 0 then [] else Reverse(s[1..]) + [s[0]] }

lemma BoundedSet(a: set<int>, n: nat)
  requires forall x :: x in a ==> 0 <= x < n
  ensures |a| <= n
{}

lemma ImageIsNoLarger<A, B>(a: set<A>, f: A -> B)
  ensures |set x | x in a :: f(x)| <= |a|
{}

lemma DistinctCellsAllCount<T>(s: seq<T>)
  ensures Distinct(s) <==> |Members(s)| == |s|
{}

lemma InsertionAddsOne<T>(s: seq<T>, x: T, i: nat)
  requires i <= |s|
  ensures multiset(s[..i] + [x] + s[i..]) == multiset(s) + multiset{x}
{}

lemma RestrictionSize<K, V>(m: map<K, V>, keys: set<K>)
  ensures |Restrict(m, keys)| == |m.Keys * keys| && |m.Values| <= |m|
{}

lemma TotalOfConcatenation(s: seq<int>, t: seq<int>)
  ensures Total(s + t) == Total(s) + Total(t)
{}

lemma ReverseOfConcatenation<T>(s: seq<T>, t: seq<T>)
  ensures Reverse(s + t) == Reverse(t) + Reverse(s)
{}

lemma ReverseKeepsTheCells<T>(s: seq<T>)
  ensures multiset(Reverse(s)) == multiset(s)
{}
