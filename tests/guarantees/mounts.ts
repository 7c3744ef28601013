const canMount = await new Deno.Command("unshare", { args: ["-Urm", "mount", "-t", "tmpfs", "none", "/mnt"] })
  .output().then(({ success }) => success, () => false);

/** The options of a test that mounts something in a namespace of its own. */
export const MOUNTS = { tools: ["unshare", "nsenter"], missing: canMount ? [] : ["mount namespaces"] };
