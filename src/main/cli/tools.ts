import { listTools } from "../toolchain/list-tools.ts";
import { formatTable, print, printJson } from "./output.ts";

export async function toolsCommand({ json }: { readonly json?: boolean }): Promise<void> {
  const tools = await listTools();
  if (json) return printJson(tools);
  const rows = tools.flatMap((status) =>
    status.found
      ? [
          [status.tool, `${status.path} (${status.version})`],
          ...(status.details ?? []).map((line) => ["", line]),
        ]
      : [
          [status.tool, status.message],
          ["", `help: ${status.help}`],
        ],
  );
  print(formatTable(rows));
}
