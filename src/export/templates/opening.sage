# Pairings made by cpinch. Fe = Fq[v]/(modulus), and Fk = Fe[w]/(w^d - xi) has degree k over Fq.
# P generates G1 on the curve E, and Q generates G2 on its twist E2.
# tate(P, Q) is the reduced Tate pairing. A list of coefficients starts with the constant.
# Proofs are off while a curve is built, since proving q prime would take longer than all the rest.
try:
    from sage.all import GF, EllipticCurve, Integer, PolynomialRing, proof
except ImportError:
    from passagemath_schemes import GF, EllipticCurve, Integer, PolynomialRing, proof


def element(coefficients, generator):
    return sum(c * generator**i for i, c in enumerate(coefficients))


def root(field, coefficients):
    return PolynomialRing(field, "X")(coefficients).roots(multiplicities=False)[0]


def embed(z):
    return Fk(z) if e == 1 else Fk(element(z.polynomial().list(), v_in_Fk))


def whole(coefficients):
    return element([element(coefficients[e * i : e * i + e], v_in_Fk) for i in range(d)], w)


def tate(P, Q):
    return Ek(Fk(P[0]), Fk(P[1])).tate_pairing(untwist(Q), r, k, q=q)
