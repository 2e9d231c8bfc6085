

@comments@k, d = Integer(@k@), @d@
e = k // d
r = Integer(@r@)
t = @t@
q = Integer(@q@)
a = @a@
b = @b@
cofactor = @cofactor@
cofactor2 = @cofactor2@
modulus = @modulus@
with proof.WithProof("arithmetic", False):
    Fq = GF(q)
    Fe = Fq if e == 1 else GF(q**e, "v", modulus=PolynomialRing(Fq, "X")(modulus))
    v = -Fq(modulus[0]) if e == 1 else Fe.gen()
    xi = element(@xi@, v)
    Fk = Fe if d == 1 else GF(q**k, "z")
    v_in_Fk = v if d == 1 else root(Fk, modulus)
    w = root(Fk, [-embed(xi)] + [0] * (d - 1) + [1])
    E = EllipticCurve(Fq, [a, b])
    P = E(@x@, @y@)
    E2 = EllipticCurve(Fe, [element(@a2@, v), element(@b2@, v)])
    Q = E2(element(@x2@, v), element(@y2@, v))
    Ek = EllipticCurve(Fk, [a, b])
    untwist = lambda Q: Ek(embed(Q[0]) @untwist@ w**2, embed(Q[1]) @untwist@ w**3)
    value = whole(@pairing@)
    assert tate(P, Q) == value, "the pairing has another value"
    print("the pairing has the expected value")
