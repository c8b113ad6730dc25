// Particles that fall and bounce in a box. Each run of this kernel is one step
// of time. Press Play to watch.
struct Particle {
  float x, y, vx, vy;
};

// The walls, at -1 and 1, push back like springs.
__device__ float push(float at) { return 400 * (fminf(fmaxf(at, -1), 1) - at); }

__global__ void simulate(Particle *particles, int count, float dt,
                         float gravity) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i >= count) return;
  Particle p = particles[i];
  p.vx += push(p.x) * dt;
  p.vy += (push(p.y) - gravity) * dt;
  p.x += p.vx * dt;
  p.y += p.vy * dt;
  particles[i] = p;
}
