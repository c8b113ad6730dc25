#version 450
layout(local_size_x = GROUP_X) in;
struct Particle { vec3 position; float age; vec3 velocity; float drag; };
layout(binding = 0) restrict buffer Particles { Particle particles[]; };
layout(push_constant) uniform Arguments { uint count; float dt; float ground; };

void main() {
  uint i = gl_GlobalInvocationID.x;
  if (i >= count) return;
  Particle p = particles[i];
  p.velocity = p.velocity * (1.0 - p.drag * dt) + vec3(0.0, -9.81 * dt, 0.0);
  if (p.position.y < ground) {
    p.position.y = ground;
    p.velocity.y *= -0.8;
  }
  p.position += p.velocity * dt;
  p.age += dt;
  particles[i] = p;
}
