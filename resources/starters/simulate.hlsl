// Particles that fall and bounce in a box. Each run of this kernel is one step
// of time. Press Play to watch.
struct Particle {
  float x, y, vx, vy;
};

[[vk::binding(0)]] RWStructuredBuffer<Particle> particles;
[[vk::push_constant]] cbuffer Settings { float dt, gravity; };

// The walls, at -1 and 1, push back like springs.
float push(float at) { return 400 * (clamp(at, -1, 1) - at); }

[numthreads(64, 1, 1)]
void main(uint3 id : SV_DispatchThreadID) {
  uint count, stride;
  particles.GetDimensions(count, stride);
  if (id.x >= count) return;
  Particle p = particles[id.x];
  p.vx += push(p.x) * dt;
  p.vy += (push(p.y) - gravity) * dt;
  p.x += p.vx * dt;
  p.y += p.vy * dt;
  particles[id.x] = p;
}
