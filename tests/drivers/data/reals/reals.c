double doubled;

float halve(float x, double y)
{
  doubled = y + y + 3.0;
  return x / 2.0f + 1.5f;
}
