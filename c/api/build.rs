fn main() {
    if std::env::var("CARGO_CFG_TARGET_OS").as_deref() == Ok("linux") {
        // `c/install` gives the file this name. Threads may outlive a `dlclose`, so the code must stay.
        println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libcyclotome.so.0,-z,nodelete");
    }
}
