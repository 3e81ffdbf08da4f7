"""A Kubernetes of one node, with Services and DNS, made of packaged programs."""

import hashlib
import json
import os
import re
import secrets
import shutil
import signal
import subprocess
import tarfile
import time
from pathlib import Path

ADDRESS = "10.88.0.1"
PATIENCE_S = 300

# The kubelet insists on these, and would set them for the whole machine. It is shown plain files in their place.
KERNEL_SETTINGS = {
    "vm/overcommit_memory": 1,
    "vm/panic_on_oom": 0,
    "kernel/panic": 10,
    "kernel/panic_on_oops": 1,
    "kernel/keys/root_maxkeys": 1_000_000,
    "kernel/keys/root_maxbytes": 25_000_000,
}


def sh(line, *more, **options):
    """Runs `line`, which is split at spaces, and returns its output."""
    command = [*line.split(), *map(str, more)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=2 * PATIENCE_S, **options)
    assert done.returncode == 0, f"{command}\n{done.stdout}{done.stderr}"
    return done.stdout


def eventually(probe):
    """Calls `probe` until it passes its assertions and returns something."""
    deadline, failure = time.monotonic() + PATIENCE_S, None
    while time.monotonic() < deadline:
        try:
            if found := probe():
                return found
        except AssertionError as error:
            failure = error
        time.sleep(0.5)
    raise TimeoutError("gave up waiting") from failure


class Node:
    """Its processes end with the PID namespace that scripts/test-cluster has made."""

    def __init__(self, folder, binary):
        assert os.getppid() == 1 and "CLUSTER_CGROUP" in os.environ, "run this through scripts/test-cluster"
        self.folder, self.cgroup = folder, os.environ["CLUSTER_CGROUP"]
        self.prepare_host()
        self.start_control_plane()
        self.start_runtime()
        self.load_image("pause", shutil.which("sleep"), "infinity")
        self.load_image("meshplan", binary)
        self.start_agents()
        eventually(lambda: sh("kubectl wait node/node --for condition=Ready"))
        eventually(lambda: sh("kubectl get serviceaccount default"))

    def write(self, name, content):
        """JSON also serves for the files that are YAML."""
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(content if isinstance(content, str) else json.dumps(content))
        return path

    def start(self, program, *flags):
        with open(self.folder / f"{program}.log", "w") as log:
            return subprocess.Popen([program, *" ".join(flags).split()], cwd=self.folder, stdout=log, stderr=log)

    def prepare_host(self):
        sh("hostname node")
        for folder in ["/run", "/var/lib", "/var/log"]:
            sh("mount -t tmpfs tmpfs", folder)
        sh("mount --make-rshared /")
        for name, value in KERNEL_SETTINGS.items():
            sh("mount --bind", self.write(f"sysctl/{name}", f"{value}\n"), f"/proc/sys/{name}")
        for controller in Path("/sys/fs/cgroup").glob("*/"):
            (controller / self.cgroup).mkdir(exist_ok=True)
        cpuset = Path("/sys/fs/cgroup/cpuset")
        for name in ["cpuset.cpus", "cpuset.mems"]:
            (cpuset / self.cgroup / name).write_text((cpuset / name).read_text())
        sh("ip link set lo up")
        sh("ip link add pods up type bridge")
        sh(f"ip address add {ADDRESS}/24 dev pods")
        sh("ip route add default dev pods")

    def start_control_plane(self):
        token = secrets.token_hex()
        self.write("tokens.csv", f"{token},tester,1,system:masters\n")
        sh("openssl genrsa -out", self.folder / "signing.key")
        kubeconfig = {
            "apiVersion": "v1",
            "kind": "Config",
            "clusters": [
                {"name": "it", "cluster": {"server": "https://127.0.0.1:6443", "insecure-skip-tls-verify": True}}
            ],
            "users": [{"name": "it", "user": {"token": token}}],
            "contexts": [{"name": "it", "context": {"cluster": "it", "user": "it"}}],
            "current-context": "it",
        }
        os.environ["KUBECONFIG"] = str(self.write("kubeconfig", kubeconfig))
        os.environ["KUBECACHEDIR"] = str(self.folder / "cache")
        self.start("etcd")
        self.start(
            "kube-apiserver",
            "--etcd-servers http://127.0.0.1:2379 --token-auth-file tokens.csv --cert-dir api-certificates",
            "--service-account-key-file signing.key --service-account-signing-key-file signing.key",
            "--service-account-issuer test --service-cluster-ip-range 10.96.0.0/24",
            f"--advertise-address {ADDRESS} --kubelet-preferred-address-types InternalIP",
        )
        eventually(lambda: sh("kubectl get --raw /readyz"))
        alone = "--kubeconfig kubeconfig --leader-elect=false"
        self.start("kube-scheduler", alone)
        self.start(
            "kube-controller-manager",
            alone,
            "--service-account-private-key-file signing.key --flex-volume-plugin-dir plugins",
        )

    def start_runtime(self):
        bridge = {"type": "bridge", "bridge": "pods", "isDefaultGateway": True, "hairpinMode": True}
        addresses = {"ipam": {"type": "host-local", "subnet": "10.88.0.0/24"}}
        self.write("cni/pods.conflist", {"cniVersion": "1.0.0", "name": "pods", "plugins": [bridge | addresses]})
        self.write(
            "containerd.toml",
            f"""
            version = 2
            root = "{self.folder}/containerd"
            [plugins."io.containerd.internal.v1.opt"]
            path = "{self.folder}/opt"
            [plugins."io.containerd.grpc.v1.cri"]
            sandbox_image = "docker.io/library/pause:test"
            disable_apparmor = true
            restrict_oom_score_adj = true
            [plugins."io.containerd.grpc.v1.cri".cni]
            bin_dir = "/usr/lib/cni"
            conf_dir = "{self.folder}/cni"
            """,
        )
        self.start("containerd", "--config containerd.toml")
        eventually(lambda: sh("ctr version"))

    def load_image(self, name, program, *arguments):
        """Makes the image NAME:test of a program and its libraries, since there is no registry to pull from."""
        layer, archive = self.folder / "layer.tar", self.folder / "image.tar"
        with tarfile.open(layer, "w", dereference=True) as files:
            files.add(program, name)
            for library in re.findall(r"/\S+", sh("ldd", program)):
                files.add(library)
        config = {
            "os": "linux",
            "architecture": sh("dpkg --print-architecture").strip(),
            "config": {"Entrypoint": [f"/{name}", *arguments], "User": "65532:65532"},
            "rootfs": {"type": "layers", "diff_ids": ["sha256:" + hashlib.sha256(layer.read_bytes()).hexdigest()]},
        }
        manifest = [{"Config": "config.json", "Layers": ["layer.tar"], "RepoTags": [f"docker.io/library/{name}:test"]}]
        with tarfile.open(archive, "w") as files:
            for path in [layer, self.write("config.json", config), self.write("manifest.json", manifest)]:
                files.add(path, path.name)
        sh("ctr --namespace k8s.io images import", archive)

    def start_agents(self):
        kubelet = {
            "apiVersion": "kubelet.config.k8s.io/v1beta1",
            "kind": "KubeletConfiguration",
            "authentication": {"anonymous": {"enabled": True}, "webhook": {"enabled": False}},
            "authorization": {"mode": "AlwaysAllow"},
            "clusterDNS": [ADDRESS],
            "clusterDomain": "cluster.local",
            "resolvConf": "",
            "cgroupRoot": f"/{self.cgroup}",
            "volumePluginDir": f"{self.folder}/plugins",
            # The machine is not the kubelet's to manage.
            "failSwapOn": False,
            "oomScoreAdj": 0,
            "imageGCHighThresholdPercent": 100,
            "evictionHard": {"memory.available": "100Mi"},
        }
        self.write("kubelet.json", kubelet)
        self.start("kubelet", f"--kubeconfig kubeconfig --config kubelet.json --node-ip {ADDRESS}")
        self.start(
            "kube-proxy",
            "--kubeconfig kubeconfig --oom-score-adj 0 --conntrack-max-per-core 0",
            "--conntrack-tcp-timeout-established 0 --conntrack-tcp-timeout-close-wait 0",
        )
        self.dns = self.start(
            "dnsmasq",
            f"--keep-in-foreground --conf-file=/dev/null --user=root --bind-interfaces --listen-address={ADDRESS}",
            f"--no-resolv --no-hosts --local=/#/ --addn-hosts={self.write('hosts', '')}",
        )

    def publish_services(self):
        """Gives the Services that exist now their names in DNS, and returns their addresses by name."""
        services = json.loads(sh("kubectl get services --output json"))["items"]
        addresses = {it["metadata"]["name"]: it["spec"]["clusterIP"] for it in services}
        lines = [f"{ip} {name}.default.svc.cluster.local\n" for name, ip in addresses.items() if ip != "None"]
        self.write("hosts", "".join(lines))
        self.dns.send_signal(signal.SIGHUP)
        return addresses

    def add_volume(self, name):
        """A PersistentVolume of the storage class `name`. Returns its folder."""
        folder = self.folder / name
        folder.mkdir()
        folder.chmod(0o777)
        spec = {"capacity": {"storage": "10Gi"}, "accessModes": ["ReadWriteOnce"], "hostPath": {"path": str(folder)}}
        create("PersistentVolume", name, spec | {"storageClassName": name})
        return folder


def create(kind, name, spec):
    document = {"apiVersion": "v1", "kind": kind, "metadata": {"name": name}, "spec": spec}
    sh("kubectl create --filename -", input=json.dumps(document))
