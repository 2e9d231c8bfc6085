\\ Builds a Cocks-Pinch curve for k = 8 and D = 1 with a point of order r, for comparison with
\\ `generate --curve`.
curve(bits) =
{
  my(r = randomprime([2^(bits-1), 2^bits - 1], Mod(1, 8)), g, q, E, P = [0]);
  sqrtn(Mod(1, r), 8, &g);
  my(x = centerlift((g + 1) / 2), y = centerlift((g - 1) / (2 * g^2)));
  until (ispseudoprime(q),
    my(i = random(64) - 32, j = random(64) - 32);
    t = 2 * (x + i*r);
    q = (t / 2)^2 + (y + j*r)^2);
  for (a = 1, oo,
    E = ellinit([a, 0], q);
    if (ellmul(E, random(E), q + 1 - t) == [0], break));
  while (P == [0], P = ellmul(E, random(E), (q + 1 - t) / r));
  ellmul(E, P, r) == [0];
}
