/** Reads a whole list of the REST API, page by page. */
import { remoteError } from "../connections/index.ts";
import { foreignAnswer, type Query, type RestApi, RestError } from "./rest-api.ts";

const PAGE_SIZE = 100;
const SMALL_PAGE_SIZE = 10;
const PAGES_AHEAD = 3;
/** How often a list that keeps changing is read again. */
const MAX_PASSES = 3;

interface Row {
  id: number;
}

interface Page<T> {
  rows: T[];
  /** Undefined if a proxy removed the headers. */
  total?: number;
  pages?: number;
}

/** Filled in while a list is read. WordPress's `total` also counts what it hides from this login. */
export interface ListCount {
  listed: number;
  total?: number;
}

async function fetchPage<T extends Row>(api: RestApi, route: string, query: Query): Promise<Page<T>> {
  try {
    // In any other order, rows with the same date are repeated or skipped between pages.
    const { json, answer } = await api.send(route, {
      per_page: PAGE_SIZE,
      orderby: "id",
      order: "asc",
      ...query,
    });
    if (!Array.isArray(json) || !json.every((row) => typeof row?.id === "number"))
      throw foreignAnswer(answer);
    const header = (name: string) =>
      /^\d+$/.test(String(answer.headers[name])) ? Number(answer.headers[name]) : undefined;
    return { rows: json, total: header("x-wp-total"), pages: header("x-wp-totalpages") };
  } catch (error) {
    if (error instanceof RestError && error.restCode.endsWith("invalid_page_number"))
      return { rows: [], total: -1 };
    throw error;
  }
}

/** A page that is too much for PHP's memory, or for our limit, is read in ten parts. */
async function fetchPageOrParts<T extends Row>(api: RestApi, route: string, query: Query, page: number) {
  try {
    return await fetchPage<T>(api, route, { ...query, page });
  } catch (error) {
    const { status, cause } = error as { status?: number; cause?: { code?: string } };
    if (status !== 500 && cause?.code !== "http-too-large") throw error;
    const whole: Page<T> = { rows: [] };
    const parts = PAGE_SIZE / SMALL_PAGE_SIZE;
    for (let part = (page - 1) * parts + 1; part <= page * parts; part++) {
      const { rows, total } = await fetchPage<T>(api, route, {
        ...query,
        per_page: SMALL_PAGE_SIZE,
        page: part,
      });
      if (total === -1) break;
      whole.rows.push(...rows);
      Object.assign(whole, { total, pages: total && Math.ceil(total / PAGE_SIZE) });
    }
    return whole;
  }
}

/** The pages in order. The next few are under way while one is used. */
async function* pagesOf<T extends Row>(api: RestApi, route: string, query: Query): AsyncGenerator<Page<T>> {
  const coming: Promise<Page<T>>[] = [];
  let [asked, last] = [0, 1];
  const askAhead = () => {
    while (asked < last && coming.length < PAGES_AHEAD) {
      const page = fetchPageOrParts<T>(api, route, query, ++asked);
      page.catch(() => undefined); // It is thrown when its turn comes.
      coming.push(page);
    }
  };
  askAhead();
  for (let page = await coming.shift(); page; page = await coming.shift()) {
    last = Math.max(last, page.pages ?? (page.rows.length > 0 ? asked + 1 : 0));
    askAhead();
    yield page;
  }
}

/** Each row once. A deletion moves later rows to pages that were read already, so then the list is read again. */
export async function* listInBatches<T extends Row>(
  api: RestApi,
  route: string,
  query: Query,
  count: ListCount = { listed: 0 },
): AsyncGenerator<T[]> {
  const seen = new Set<number>();
  for (let pass = 1; pass <= MAX_PASSES; pass++) {
    const [totals, firstIds] = [new Set<number | undefined>(), new Set<number>()];
    let hasHeaders = false;
    for await (const { rows, total, pages } of pagesOf<T>(api, route, query)) {
      hasHeaders ||= pages !== undefined;
      if (hasHeaders) totals.add(total);
      if (pages !== undefined) count.total = total;
      if (rows[0] && firstIds.has(rows[0].id)) {
        const message = `WordPress gives the same page of ${route} again and again, so the list is cut off. Exclude the REST API from the site's cache.`;
        throw remoteError("remote-unavailable", message);
      }
      if (rows[0]) firstIds.add(rows[0].id);
      const fresh = rows.filter(({ id }) => !seen.has(id));
      for (const { id } of fresh) seen.add(id);
      count.listed = seen.size;
      if (fresh.length > 0) yield fresh;
    }
    if (totals.size <= 1) return;
  }
}

/** Asks for the first batch now, so that WordPress works on it while the caller does something else. */
export function startEarly<T>(batches: AsyncGenerator<T>): AsyncGenerator<T> {
  const first = batches.next();
  first.catch(() => undefined); // It is thrown when its turn comes.
  return (async function* () {
    const { done, value } = await first;
    if (done) return;
    yield value;
    yield* batches;
  })();
}

export async function listAll<T extends Row>(api: RestApi, route: string, query: Query): Promise<T[]> {
  const rows: T[] = [];
  for await (const batch of listInBatches<T>(api, route, query)) rows.push(...batch);
  return rows;
}

/** The rows with these ids, as far as they exist and may be read. */
export async function listByIds<T extends Row>(
  api: RestApi,
  route: string,
  query: Query,
  ids: Iterable<number>,
) {
  const [wanted, rows] = [[...new Set(ids)], [] as T[]];
  for (let start = 0; start < wanted.length; start += PAGE_SIZE)
    rows.push(
      ...(await listAll<T>(api, route, { ...query, include: wanted.slice(start, start + PAGE_SIZE).join() })),
    );
  return rows;
}
