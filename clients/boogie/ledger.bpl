// Satchel knows what a sum is, so these procedures need no lemma about it.
function {:builtin "array.sum"} Sum(cells: [int]int, lo: int, hi: int): int;

var balance: [int]int;
const accounts: int;

procedure Transfer(payer: int, payee: int, amount: int)
  requires 0 <= payer && payer < accounts && 0 <= payee && payee < accounts;
  requires 0 <= amount && amount <= balance[payer];
  requires (forall i: int :: {balance[i]} 0 <= balance[i]);
  modifies balance;
  ensures Sum(balance, 0, accounts) == Sum(old(balance), 0, accounts); // supply
  ensures (forall i: int :: {balance[i]} 0 <= balance[i]); // solvent
{
  balance[payer] := balance[payer] - amount;
  balance[payee] := balance[payee] + amount;
}

procedure Supply() returns (total: int)
  requires 0 <= accounts;
  ensures total == Sum(balance, 0, accounts);
{
  var next: int;
  total, next := 0, 0;
  while (next < accounts)
    invariant 0 <= next && next <= accounts;
    invariant total == Sum(balance, 0, next); // running
  {
    total, next := total + balance[next], next + 1;
  }
}
