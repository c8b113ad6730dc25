// The eigenvalues of a symmetric matrix, by Jacobi's rotations.
#![no_main]
mod entry;
use entry::Output;

fn rotate(matrix: &mut [Vec<f64>], p: usize, q: usize) {
    let theta = (matrix[q][q] - matrix[p][p]) / (2.0 * matrix[p][q]);
    let tangent = theta.signum() / (theta.abs() + (theta * theta + 1.0).sqrt());
    let cosine = 1.0 / (tangent * tangent + 1.0).sqrt();
    let sine = tangent * cosine;
    let turn = |a: f64, b: f64| (cosine * a - sine * b, sine * a + cosine * b);
    for row in matrix.iter_mut() {
        (row[p], row[q]) = turn(row[p], row[q]);
    }
    for k in 0..matrix.len() {
        (matrix[p][k], matrix[q][k]) = turn(matrix[p][k], matrix[q][k]);
    }
}

fn program(data: &[u8], out: &mut Output) {
    let n = 4 + usize::from(data[0] % 5);
    let entry = |i: usize, j: usize| f64::from(data[1 + i.min(j) * n + i.max(j)] as i8) / 16.0;
    let mut matrix: Vec<Vec<f64>> = (0..n).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect();
    let mut is_diagonal = false;
    while !is_diagonal {
        is_diagonal = true;
        for p in 0..n {
            for q in p + 1..n {
                if matrix[p][q].abs() > 1e-12 {
                    rotate(&mut matrix, p, q);
                    is_diagonal = false;
                }
            }
        }
    }
    let mut values: Vec<f64> = (0..n).map(|i| matrix[i][i]).collect();
    values.sort_by(f64::total_cmp);
    values.into_iter().for_each(|value| out.double(value));
}
