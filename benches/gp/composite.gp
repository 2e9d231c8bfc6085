\\ Triples whose r is a product of two primes, with no shortcut.
\\ Returns [N1, N2, N3, E].
qualifies(p, k, D) = p > 2 && (p - 1) % k == 0 && kronecker(-D, p) == 1;

composite(k, D, rho, a, b) =
{
  my(n = [0, 0, 0], E = 0., c = if (D == 1, 4, D == 3, 6, 2) / quadclassunit(quaddisc(-D)).no);
  forfactored(f = a, b,
    my(r = f[1], P = f[2][, 1]);
    if (f[2][, 2] != [1, 1]~ || !qualifies(P[1], k, D) || !qualifies(P[2], k, D), next);
    E += 2 * eulerphi(k)^2 * c * real(-eint1(-rho * log(r))) / eulerphi(f)^2;
    my(Q = sqrtnint(r^numerator(rho), denominator(rho)), T = sqrtint(4*Q));
    my(G = [polrootsmod(polcyclo(k), p) | p <- P], S = [sqrt(Mod(-D, p)) | p <- P]);
    foreach(G[1], g1, foreach(G[2], g2, foreach([1, -1], sign,
      my(g = chinese(g1, g2), t0 = lift(g + 1), u0 = lift((g - 1) / chinese(S[1], sign * S[2])));
      forstep(t = t0 - (t0 + T) \ r * r, T, r,
        my(U = sqrtint((4*Q - t^2) \ D));
        forstep(u = u0 - (u0 + U) \ r * r, U, r,
          my(q = t^2 + D*u^2);
          if (q % 8 == 4 && isprime(q /= 4) && t % q, n += [1, q % 4 == 1, q % 12 == 1])))))));
  concat(n, E);
}
