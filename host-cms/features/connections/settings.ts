import { z } from "zod";
import {
  booleanSchema,
  integerSchema,
  looseEnumSchema,
  textSchema,
  webUrlSchema,
} from "../../../plugin/core/index.ts";
import { aliasFromSlug, remoteSiteId } from "../../../plugin/hosts/index.ts";

export const CONNECTION_KINDS = ["wordpress", "ghost"] as const;
export const CONNECTION_NAME = /^[\w-]{1,64}$/;
export const VARIABLE_NAME = /^[A-Za-z_]\w*$/;

const EXAMPLE =
  '{"kind": "wordpress", "url": "https://example.org", "user": "ann", "secretEnv": "OFFPRINT_SECRET"}';

const connection = z
  .strictObject(
    {
      kind: looseEnumSchema(CONNECTION_KINDS),
      url: webUrlSchema,
      user: textSchema.optional(),
      secretEnv: textSchema.regex(VARIABLE_NAME, "must be the name of an environment variable"),
      /** The site path below which the nodes go. */
      prefix: textSchema.optional(),
      allowHttp: booleanSchema.optional(),
      pollSeconds: integerSchema(1, 86_400).optional(),
    },
    { error: `must be like ${EXAMPLE}, and may also have prefix, allowHttp and pollSeconds` },
  )
  .refine(({ kind, user }) => kind !== "wordpress" || user !== undefined, {
    path: ["user"],
    error: "must name the WordPress user",
  });

export type ConnectionConfig = z.infer<typeof connection>;

function areDistinctSites(connections: Record<string, ConnectionConfig>): boolean {
  const urls = Object.values(connections).flatMap(({ url }) => (URL.canParse(url) ? url : []));
  return new Set(urls.map(remoteSiteId)).size === urls.length;
}

export const connectionSettings = {
  connections: z
    .record(z.string().regex(CONNECTION_NAME), connection, {
      error: `must be like {"blog": ${EXAMPLE}}, with names made of letters, digits, - and _`,
    })
    .refine(areDistinctSites, "must each have a url of their own")
    .default({}),
};

/** One entry of the setting, ready for use. */
export interface Connection extends Omit<ConnectionConfig, "prefix"> {
  name: string;
  /** As `remoteSiteId` names it. */
  siteId: string;
  prefix: string;
}

export function connectionFromConfig(name: string, config: ConnectionConfig): Connection {
  const prefix = aliasFromSlug("x", config.prefix)?.slice(0, -"/x".length) ?? "";
  return { ...config, name, url: config.url.replace(/\/+$/, ""), siteId: remoteSiteId(config.url), prefix };
}

export function connectionsOf(site: {
  settings: { current: { connections: Record<string, ConnectionConfig> } };
}): Connection[] {
  return Object.entries(site.settings.current.connections).map(([name, config]) =>
    connectionFromConfig(name, config),
  );
}
