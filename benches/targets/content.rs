//! Imports through a server, and sight against GDAL.

use std::{process::Command, thread::available_parallelism};

use futures_util::future::join_all;
use meshplan::v1;
use rand::Rng;
use rayon::prelude::*;
use tonic::Code;

use crate::{
    Suite, Verdicts, median, peak_megabytes,
    support::{cli::Sandbox, memory_kb, networks::random, rasters, server::Server},
    timed,
};

/// A table of sites 100 m apart, with a gateway in every 25.
fn table(count: usize) -> String {
    let side = count.isqrt();
    let rows = (0..count).map(|it| format!("site {it},{},{},{}\n", 100 * (it % side), 100 * (it / side), it % 25 == 0));
    "id,x,y,gateway\n".to_owned() + &String::from_iter(rows)
}

pub fn imports(_: &Suite, verdicts: &mut Verdicts) {
    let (sandbox, server) = (Sandbox::new(), Server::start("--workers 2"));
    sandbox.write("sites.csv", table(1000));
    let seconds = |flags: &str| timed(|| sandbox.run(&format!("import sites.csv -o mesh.json {flags}")).succeeds()).1;
    let ratio = median((0..21).map(|_| seconds(&format!("--server {}", server.url())) / seconds("")).collect());
    verdicts.add(
        "importing 1,000 sites through a server, against here",
        "≤ 1.5 times",
        format!("{ratio:.2}"),
        ratio <= 1.5,
    );

    let mut request = v1::ImportRequest::default();
    // Notes in a column that is not read make the file large.
    request.map.get_or_insert_default().content =
        table(10_000).replace('\n', &format!(",{}\n", "x".repeat(500))).into_bytes();
    let megabytes = request.map.as_ref().unwrap().content.len() as f64 / 1e6;
    let endings = tokio::runtime::Runtime::new().unwrap().block_on(async {
        let clients = join_all((0..100).map(|_| server.client())).await;
        let endings = join_all(clients.iter().map(|client| client.content("Import", request.clone()))).await;
        clients[0].content("Generate", ()).await.1.unwrap();
        endings
    });
    let answers = endings.iter().filter(|(_, ending)| ending.is_ok()).count();
    let refusals =
        endings.iter().filter(|(_, it)| it.as_ref().is_err_and(|it| it.code() == Code::ResourceExhausted)).count();
    let peak = memory_kb(server.id(), "VmHWM") as f64 / 1024.0;
    verdicts.add(
        &format!("100 imports of {megabytes:.1} MB at once"),
        "each answered or refused, within the budget of 512 MiB",
        format!("{peak:.0} MiB; {answers} answers, {refusals} refusals"),
        peak <= 512.0 && answers > 0 && answers + refusals == 100,
    );
}

/// It needs Debian's gdal-bin.
pub fn sight(_: &Suite, verdicts: &mut Verdicts) {
    let (sandbox, random) = (Sandbox::new(), &mut random(1));
    let spots: Vec<(String, [f64; 2])> =
        (0..1000).map(|it| (it.to_string(), [(); 2].map(|()| random.random_range(50.0..3350.0)))).collect();
    let sites: Vec<_> = spots.iter().map(|(name, [x, y])| (name.as_str(), *x, *y, 4.0)).collect();
    sandbox
        .write("town.tif", rasters::geotiff([3400.0; 2], 2.5, rasters::town))
        .write("sites.csv", rasters::sites(&sites));
    let (megabytes, own) = timed(|| peak_megabytes(&sandbox, "sight sites.csv --terrain town.tif --output paths.csv"));

    let viewshed = |(name, [x, y]): &(String, [f64; 2])| {
        let place = rasters::degrees(*x, *y);
        let (latitude, longitude) = place.split_once(',').unwrap();
        let line = format!("-q -ox {longitude} -oy {latitude} -oz 4 -tz 4 town.tif /vsimem/{name}.tif");
        assert!(
            Command::new("gdal_viewshed")
                .args(line.split(' '))
                .current_dir(sandbox.path(""))
                .output()
                .unwrap()
                .status
                .success()
        );
    };
    let theirs = timed(|| spots.par_iter().for_each(viewshed)).1;
    verdicts.add(
        &format!(
            "all pairs of 1,000 sites against a `gdal_viewshed` for each, on {} cores; memory",
            available_parallelism().unwrap()
        ),
        "≤ 1/10, < 500 MB",
        format!("1/{:.0} ({own:.1} s), {megabytes:.0} MB", theirs / own),
        own <= theirs / 10.0 && megabytes < 500.0,
    );
}
