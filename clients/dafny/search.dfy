method Search(a: array<int>, key: int) returns (at: int)
  requires forall i, j :: 0 <= i < j < a.Length ==> a[i] <= a[j]
  ensures 0 <= at ==> at < a.Length && a[at] == key
  ensures at < 0 ==> key !in a[..]
{
  var lo, hi := 0, a.Length;
  while lo < hi
    invariant 0 <= lo <= hi <= a.Length
    invariant key !in a[..lo] && key !in a[hi..] // excluded
  {
    var middle := (lo + hi) / 2;
    if a[middle] < key { // read
      lo := middle + 1;
    } else if key < a[middle] {
      hi := middle;
    } else {
      return middle;
    }
  }
  return -1;
}
