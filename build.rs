//! Compiles `proto/` with protox, so that building needs no protoc.

use std::{env, error::Error, fs, path::PathBuf};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=proto");
    let mut compiler = protox::Compiler::new(["proto"])?;
    compiler
        .include_source_info(true)
        .include_imports(true)
        .open_files(["meshplan/v1/service.proto", "meshplan/v1/jobs.proto"])?;

    let out_dir = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(out_dir.join("descriptors.binpb"), compiler.encode_file_descriptor_set())?;

    // Later releases add fields and variants; programs that use the library must survive that.
    let mut messages = prost_build::Config::new();
    // Released messages keep these traits, which prost does not derive once they hold a list of messages.
    for message in ["Clause", "Wording", "Problem", "ImportNote", "LeftOut"] {
        messages.type_attribute(format!(".meshplan.v1.{message}"), "#[derive(Eq, Hash)]");
    }
    messages
        .enable_type_names()
        .type_attribute(".", "#[non_exhaustive]")
        .compile_fds(compiler.file_descriptor_set())?;

    // The service goes into a module of its own, which keeps tonic out of the library's interface.
    #[cfg(feature = "cli")]
    {
        let rpc_dir = out_dir.join("rpc");
        fs::create_dir_all(&rpc_dir)?;
        tonic_prost_build::configure()
            .out_dir(rpc_dir)
            .build_client(false)
            .extern_path(".meshplan.v1", "crate::v1")
            .codec_path("crate::service::codec::GuardedCodec")
            .compile_fds(compiler.file_descriptor_set())?;
    }
    Ok(())
}
