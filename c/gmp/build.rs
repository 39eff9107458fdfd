fn main() {
    if std::env::var("CARGO_CFG_TARGET_OS").as_deref() == Ok("linux") {
        // Threads and a signal handler may outlive a `dlclose`, so the code must stay.
        println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libcyclotome_gmp.so,-z,nodelete");
    }
}
