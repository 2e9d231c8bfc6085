\\ Pairings made by cpinch. F_(q^e) = F_q[v]/(modulus) and F_(q^k) = F_(q^e)[w]/(w^d - xi).
\\ P generates G1 on the curve E, and Q generates G2 on its twist E2.
\\ tate(P, Q) is the reduced Tate pairing. A list of coefficients starts with the constant.
element(c) = subst(Polrev(c, 'X), 'X, v) + 0 * v;
embed(z) = if (d == 1, z, ffmap(embedding, z));
whole(c) = sum(i = 0, d - 1, embed(element(c[e * i + 1..e * i + e])) * w^i);
tate(P, Q) = elltatepairing(Ek, P * w^0, untwist(Q), r)^((q^k - 1) / r);
