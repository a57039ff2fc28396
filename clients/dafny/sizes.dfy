// Facts about sizes that Dafny cannot prove on Z3. They need `--prelude dafny`, and no lemma.

lemma SubsetIsNoLarger(a: set<int>, b: set<int>)
  requires a <= b
  ensures |a| <= |b| // smaller
{}

lemma FullSubsetIsEqual(a: set<int>, b: set<int>)
  requires a <= b && |a| == |b|
  ensures a == b
{}

lemma MajoritiesMeet<Node>(nodes: set<Node>, a: set<Node>, b: set<Node>)
  requires a <= nodes && b <= nodes && 2 * |a| > |nodes| && 2 * |b| > |nodes|
  ensures a * b != {} // meet
{}

lemma MembersCount(a: set<int>, x: int, y: int, z: int)
  requires x in a && y in a && z in a && x < y < z
  ensures |a| >= 3 // three
{}

lemma SubmultisetIsNoLarger(a: multiset<int>, b: multiset<int>)
  requires a <= b
  ensures |a| <= |b|
{}

lemma CountsFitTheLength(s: seq<int>, x: int, y: int)
  requires x != y
  ensures multiset(s)[x] + multiset(s)[y] <= |s|
{}

lemma SplittingKeepsTheCells(s: seq<int>, k: int)
  requires 0 <= k <= |s|
  ensures multiset(s) == multiset(s[..k]) + multiset(s[k..])
{}
