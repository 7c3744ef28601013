// Bare-metal firmware that blinks the LED of an STM32F103: `rscons flash --address=0x08000000`.
import { checkCCompiler, configure, env, glob, param, sh, task } from "rscons";

configure(() => checkCCompiler("arm-none-eabi-gcc"));

const image = "^/firmware.bin";

const board = env((e) => {
  const cpu = ["-mcpu=cortex-m3", "-mthumb"];
  e.vars.OBJDUMP = "arm-none-eabi-objdump";
  e.vars.SIZE = "arm-none-eabi-size";
  e.vars.ASFLAGS.push(...cpu);
  e.vars.CCFLAGS.push(...cpu, "-Os", "-g", "-ffreestanding", "-Wall");
  e.vars.LDFLAGS.push(...cpu, "-nostdlib", "-T", "link.ld");

  const elf = e.Program("^/firmware.elf", glob("src/*.{c,S}"), {
    LDFLAGS: [...e.vars.LDFLAGS, `-Wl,-Map=${e.expand("^/firmware.map")}`],
  });
  elf.depends("link.ld").produces("^/firmware.map");
  e.Size("^/firmware.size", elf);
  e.Disassemble("^/firmware.txt", elf);
  e.Command(image, elf, {
    CMD: ["arm-none-eabi-objcopy", "-O", "binary", "${_SOURCES}", "${_TARGET}"],
    CMD_DESC: "Extracting",
  });
});

task("size", { desc: "Build, and show the memory used" }, () => {
  console.log(Deno.readTextFileSync(board.expand("^/firmware.size")).trimEnd());
});

task("flash", {
  desc: "Write the firmware to the board",
  depends: "size",
  params: [
    param("tool", "st-flash", true, "The programmer"),
    param("address", "0x08000000", true, "Where to write"),
    param("reset", false, false, "Reset the board afterwards"),
  ],
}, (_task, { tool, address, reset }) => {
  sh([tool, ...reset ? ["--reset"] : [], "write", board.expand(image), address]);
});
