#version 450
// Particles that fall and bounce in a box. Each run of this kernel is one step
// of time. Press Play to watch.
struct Particle {
  float x, y, vx, vy;
};

layout(local_size_x = 64) in;
layout(binding = 0) buffer Particles { Particle particles[]; };
layout(push_constant) uniform Settings { float dt, gravity; };

// The walls, at -1 and 1, push back like springs.
float push(float at) { return 400 * (clamp(at, -1, 1) - at); }

void main() {
  uint i = gl_GlobalInvocationID.x;
  if (i >= particles.length()) return;
  Particle p = particles[i];
  p.vx += push(p.x) * dt;
  p.vy += (push(p.y) - gravity) * dt;
  p.x += p.vx * dt;
  p.y += p.vy * dt;
  particles[i] = p;
}
