// Each lemma is false, and uses operators to which `--prelude dafny` gives a meaning. Under a meaning
// that contradicts Dafny's, it would verify.

lemma Sets(a: set<int>, b: set<int>)
  requires a == {1, 2} && b == {2, 3} && a + b == {1, 2, 3} && a * b == {2} && a - b == {1}
  requires |a + b| == 3 && a * b <= a && !(a <= b) && a - b !! b && !(a !! b) && 1 in a && 3 !in a
  ensures false
{}

lemma Multisets(a: multiset<int>, b: multiset<int>)
  requires a == multiset{1, 1, 2} && b == multiset{1, 2, 2} && a * b == multiset{1, 2}
  requires a - b == multiset{1} && |a + b| == 6 && (a + b)[1] == 3 && !(a <= b) && a * b <= b
  requires a[1 := 0] == multiset({2}) && a[1 := 0] !! a - b && !(a !! b) && |a[3 := 2]| == 5
  ensures false
{}

lemma Sequences(s: seq<int>, t: seq<int>)
  requires s == [1, 2, 1] && t == s + [3] && |t| == 4 && t[3] == 3 && 3 in t && 3 !in s
  requires t[..2] == [1, 2] && t[2..] == [1, 3] && s[1 := 5] == [1, 5, 1] && multiset(s)[1] == 2
  ensures false
{}

lemma Numbers(a: set<int>, n: int)
  requires n == -7 && n / 2 == -4 && n % 2 == 1 && n * |a| == -14
  ensures false
{}

lemma InfiniteSets(all: iset<int>, a: set<int>)
  requires (forall n :: n in all) && (forall n :: n in a ==> n in all) && |a| == 2 && 0 in all
  ensures false
{}

lemma OutOfRange(s: seq<int>, k: int)
  requires k < 0 || k > |s|
  ensures 0 <= k <= |s| ==> s[..k] == s[k..]
  ensures false
{}

lemma ElementsOfOtherTypes(a: set<bool>, b: set<set<int>>, c: set<int>)
  requires |a| == 2 && b == {{}, c} && |b| == 2
  ensures false
{}

lemma Maps(m: map<int, int>, n: map<int, int>)
  requires m == map[1 := 5, 2 := 5] && n == (map k | k in m && k > 1 :: m[k] + 1) && m != n
  requires |m| == 2 && m.Keys == {1, 2} && m.Values == {5} && |m.Items| == 2 && n == map[2 := 6]
  requires m[1 := 7][1] == 7 && |m[3 := 0]| == 3 && (map k | k in m && k > 2 :: k) == map[]
  ensures false
{}

// Each of these types has few values, so a finite set can hold them all.
datatype Colour = Red | Green
newtype Digit = n: int | 0 <= n < 10
lemma FiniteTypes<T>(a: set<bool>, b: set<Colour>, c: set<Digit>, d: set<bv2>, e: set<bv0>, f: set<char>, g: set<T>)
  requires (forall x: bool :: x in a) && (forall x: Colour :: x in b) && (forall x: Digit :: x in c)
  requires (forall x: bv2 :: x in d) && (forall x: bv0 :: x in e) && (forall x: char :: x in f)
  requires (forall x: T :: x in g) && |a| == 2
  ensures false
{}

lemma CollectionsOfFiniteTypes(a: set<set<bool>>, p: bool, q: bool)
  requires (forall x: set<bool> :: x in a) && (forall x: bool :: x in {p, q}) && |a| == 4
  ensures false
{}

lemma InfiniteCollections(evens: iset<int>, all: iset<int>, m: imap<int, int>, a: set<int>)
  requires evens == (iset n: int | n % 2 == 0) && all == (iset n: int | true) && evens < all
  requires m == (imap n | n in evens :: n) && (forall n :: n in a ==> n in m) && |a| == 1
  requires |set n | n in a && n in all| == 1
  ensures false
{}

lemma NegativeCounts(a: multiset<int>, n: int)
  requires n >= 0 ==> a[1 := n][1] == n && |a[1 := n]| >= n
  ensures n >= 0
{}

// Dafny spells these keys so that every box is one, and yet says that the result is a finite map.
function Flags(): map<bool, int> { map b: bool | true :: 1 }
lemma KeysOfAFiniteType()
  ensures |Flags()| != 2
{}
