\\ The tower, twist, G2 and pairing of docs/pairings.md. Elements are coefficient vectors,
\\ constant first. make() follows the default rules; check() judges any choice, and returns "" if sound.

twistdegree(k, a, b) = gcd(k, if (a == 0, 6, b == 0, 4, 2));
small(i) = if (i == 1, -1, (i \ 2 + 1) * (-1)^(i + 1));   \\ -1, -2, 2, -3, 3, ...
coefficients(z, e) = Vecrev(lift(z.pol), e);
element(c, v) = subst(Polrev(c, 'X), 'X, v) + 0 * v;
subfield(f, q) = if (#f == 2, ffgen(q, 'v)^0 * -f[1], ffgen(Mod(1, q) * Polrev(f, 'v), 'v));
hasbinomial(n, q) = (q - 1) % factorback(factor(n)[, 1]) == 0 && (n % 4 || q % 4 == 1);
isirreduciblebinomial(xi, d, size) = xi != 0 && hasbinomial(d, size) && !#select(p -> xi^((size - 1) / p) == 1, factor(d)[, 1]);
nonresidue(n, q) = for (i = 1, oo, if (isirreduciblebinomial(Mod(small(i), q), n, q), return(small(i))));

\\ Returns [f, xi], the default tower.
tower(q, k, d) = {
  my(e = k / d, f, v);
  if (hasbinomial(k, q), f = 'v^e - nonresidue(k, q),
      e > 1 && hasbinomial(e, q), f = 'v^e - nonresidue(e, q),
      for (n = 1, oo, f = 'v^e + Pol(digits(n, min(q, 4 + e)), 'v); if (poldegree(f) == e && polisirreducible(Mod(1, q) * f), break)));
  f = Vecrev(f) % q; v = subfield(f, q);
  if (d == 1, return([f, coefficients(v^0, e)]));
  for (n = 0, oo, my(xi = v + element(Vecrev(digits(n, q)), v)); if (isirreduciblebinomial(xi, d, q^e), return([f, coefficients(xi, e)])));
}

\\ Returns the twist's coefficients: a*w^4 and b*w^6 for sign 1 (type M), or a/w^4 and b/w^6 for
\\ sign -1 (type D), where w^d = xi.
twisted(a, b, xi, d, sign) = if (d == 1, [a, b] * xi^0, [if (a, a * xi^(4 * sign / d), 0 * xi), if (b, b * xi^(6 * sign / d), 0 * xi)]);

\\ Builds F_(q^k) as a single extension, and returns the elements [w, v] in it.
whole(q, f, xi, d) = {
  my(e = #f - 1, F = ffgen([q, e * d], 'z), v = polrootsmod(Polrev(f) * F^0)[1]);
  [if (d == 1, F^0, sqrtn(element(xi, v), d)), v];
}

\\ The reduced Tate pairing as k coefficients: those of w^0 first, then those of w^1, and so on.
tate(q, r, a, b, P, f, xi, d, sign, Q) = {
  my(e = #f - 1, k = e * d, [w, v] = whole(q, f, xi, d), E = ellinit([a, b], w), R, z, basis);
  R = [element(Q[1], v) / w^(2 * sign), element(Q[2], v) / w^(3 * sign)];
  if (!ellisoncurve(E, R), return("the image of Q is off the curve"));
  if (ellmul(E, R, q % r) != [R[1]^q, R[2]^q], return("Q is not in G2"));
  z = elltatepairing(E, P * w^0, R, r)^((q^k - 1) / r);
  if (z == 1, return("the pairing is 1"));
  basis = matconcat(vector(k, i, coefficients(v^((i - 1) % e) * w^((i - 1) \ e), k)~));
  lift(matsolve(Mod(basis, q), Mod(coefficients(z, k)~, q)))~;
}

\\ The orders of the twists of degree d of a curve over a field of the given size and trace.
orders(size, T, d) = {
  my(u = if (d > 2, sqrtint((4 * size - T^2) / if (d == 4, 1, 3))));
  [size + 1 - s | s <- if (d == 1, [T], d == 2, [-T], d == 4, [u, -u], [T + 3 * u, T - 3 * u] / if (d == 6, 2, -2))];
}

\\ Returns [f, xi, d, "M" or "D", a2, b2, cofactor2]. The twist is identified from one random point,
\\ so the curve must be large enough that a false match is unlikely.
make(q, r, t, k, a, b) = {
  my(d = twistdegree(k, a, b), e = k / d, [f, xi] = tower(q, k, d), v = subfield(f, q));
  my(n = [n | n <- orders(q^e, polsym('x^2 - t * 'x + q, e)[e + 1], d), n % r == 0][1]);
  foreach([1, -1], sign,
    my(c = twisted(a, b, element(xi, v), d, sign), T = ellinit(c));
    if (ellmul(T, random(T), n) == [0],
      return([f, xi, d, if (sign == 1, "M", "D"), coefficients(c[1], e), coefficients(c[2], e), n / r])));
}

check(q, r, t, k, a, b, P, f, xi, d, kind, a2, b2, Q, cofactor2, value) = {
  my(e = #f - 1, sign = if (kind == "D", -1, 1), v, T, R, got);
  if (e * d != k || d != twistdegree(k, a, b), return("wrong degrees"));
  if (!polisirreducible(Mod(1, q) * Polrev(f)), return("the modulus is reducible"));
  v = subfield(f, q);
  if (d > 1 && !isirreduciblebinomial(element(xi, v), d, q^e), return("w^d - xi is reducible"));
  if (twisted(a, b, element(xi, v), d, sign) != [element(a2, v), element(b2, v)], return("wrong twist"));
  T = ellinit([element(a2, v), element(b2, v)]); R = [element(c, v) | c <- Q];
  if (!ellisoncurve(T, R) || ellmul(T, R, r) != [0], return("Q is not of order r on the twist"));
  if (!setsearch(Set(orders(q^e, polsym('x^2 - t * 'x + q, e)[e + 1], d)), r * cofactor2)
      || ellmul(T, random(T), r * cofactor2) != [0], return("wrong cofactor2"));
  got = tate(q, r, a, b, P, f, xi, d, sign, Q);
  if (type(got) == "t_STR", got, got != value, "wrong value", "");
}

\\ Does the work of `cpinch pairing` for a curve with d > 1: finds the tower, the twist and a point
\\ of G2, and returns the pairing.
complete(q, r, t, k, a, b, P) = {
  my([f, xi, d, kind, a2, b2, cofactor2] = make(q, r, t, k, a, b), v = subfield(f, q));
  my(T = ellinit([element(a2, v), element(b2, v)]), Q = ellmul(T, random(T), cofactor2));
  tate(q, r, a, b, P, f, xi, d, if (kind == "D", -1, 1), [coefficients(c, k / d) | c <- Q]);
}
