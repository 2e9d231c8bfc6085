\\ The ate pairing of Q and P is a power of their Tate pairing.
ate_loop = @ate_loop@;
ate = whole(@ate@);
if (elltatepairing(Ek, untwist(Q), P * w^0, r)^((q^k - 1) / r * ((ate_loop^k - 1) / r / (k * ate_loop^(k - 1)) % r)) == ate, print("the ate pairing has the expected value"), error("the ate pairing has another value"));
