//! Every way to choose one item from each of some lists, without holding them all.

/// Visits the tuples of positions below `limits`, the last position fastest, while `visit` says so.
pub fn tuples<E>(
    limits: &[usize],
    mut visit: impl FnMut(&[usize]) -> Result<bool, E>,
) -> Result<(), E> {
    let mut tuple = vec![0; limits.len()];
    while !limits.contains(&0) && visit(&tuple)? {
        let Some(rising) = (0..limits.len()).rfind(|&at| tuple[at] + 1 < limits[at]) else { break };
        tuple[rising] += 1;
        tuple[rising + 1..].fill(0);
    }
    Ok(())
}
