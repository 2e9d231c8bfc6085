# The ate pairing of Q and P is a power of their Tate pairing.
ate_loop = @ate_loop@
ate = whole(@ate@)
power = (ate_loop**k - 1) // r * int(pow(k * ate_loop ** (k - 1), -1, r)) % r
with proof.WithProof("arithmetic", False):
    assert untwist(Q).tate_pairing(Ek(Fk(P[0]), Fk(P[1])), r, k, q=q) ** power == ate, "the ate pairing has another value"
    print("the ate pairing has the expected value")
