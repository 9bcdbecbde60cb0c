//! An editor expands macros too, and may tell them neither lines nor files. What it is given is never run.

use std::path::{Path, PathBuf};

const MOST_FOLDERS: usize = 2000;

pub fn is_expanding() -> bool {
    let is_its_server =
        |program: PathBuf| program.file_name().is_some_and(|name| name.to_string_lossy().contains("rust-analyzer"));
    std::env::current_exe().is_ok_and(is_its_server)
}

/// Where a source file of the package may lie, nearest to its root first.
pub fn folders_of(package: &Path) -> Vec<PathBuf> {
    let (mut folders, mut next) = (vec![package.to_owned()], 0);
    while next < folders.len().min(MOST_FOLDERS) {
        let entries = std::fs::read_dir(&folders[next]).into_iter().flatten().flatten();
        let may_hold_sources = |entry: &std::fs::DirEntry| {
            let name = entry.file_name();
            entry.file_type().is_ok_and(|kind| kind.is_dir())
                && name != "target"
                && !name.to_string_lossy().starts_with('.')
        };
        folders.extend(entries.filter(may_hold_sources).map(|entry| entry.path()));
        next += 1;
    }
    folders
}
