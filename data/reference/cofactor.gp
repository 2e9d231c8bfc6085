\\ Reference values for the prediction C, as docs/mathematics.md defines it. Slow: it takes each prime in turn.
CUT = 2^16;

\\ The factor of a(n) at p, where p^j exactly divides n.
localfactor(Ds, p, j) =
{
  my(s = kronecker(Ds, p), N = if (s < 0, p^2, p), x = N / (N - 1.), y = 1 - 1. / (N - 1)^2);
  if (s > 0, if (j, 2*x*y + (j - 1)*x^2, y^2), j == 0, y, s < 0 && j % 2, 0, x);
}

\\ a(1), ..., a(H). The factor at 2 can be 0, so it is never divided by.
weights(Ds, H) =
{
  my(c = 1.);
  forprime(p = 3, 10^6, c *= localfactor(Ds, p, 0));
  vector(H, n, my(f = factor(n >> valuation(n, 2)));
    c * localfactor(Ds, 2, valuation(n, 2))
      * prod(i = 1, #f~, localfactor(Ds, f[i, 1], f[i, 2]) / localfactor(Ds, f[i, 1], 0)));
}

refined(k, D, rho, lo, hi) =
{
  my(Ds = quaddisc(-D), h = quadclassunit(Ds).no, w = if (D == 1, 4, D == 3, 6, 2));
  my(L = 2*Pi*h / (w*sqrt(-Ds)), a = weights(Ds, min(CUT, ceil(hi^(rho - 1.)))));
  my(logs = vector(#a, n, log(n)), li = y -> real(-eint1(-y)), total = 0.);
  forprimestep(r = max(lo, 5), hi, Mod(1, k),
    if (kronecker(Ds, r) != 1, next);
    my(y = log(r), H = exp((rho - 1) * y), s = sum(n = 1, min(CUT, floor(H + 1e-20)), a[n] / (y + logs[n])) / L);
    if (H > CUT, s += (li(rho * y) - li(y + log(CUT))) / r);
    total += s * r / (r - 1)^2);
  total * eulerphi(k) * w / h;
}
