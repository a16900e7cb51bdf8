/** What a test does to a WordPress behind Offprint's back. It shares no code with the adapter. */
export function restClient(url, users) {
  /** `route` is below /wp/v2/, such as "posts/7?force=true". `as` is a user's name, or null for a visitor. */
  async function send(method, route, body = undefined, { as = "admin", headers = {} } = {}) {
    const login = as && { authorization: `Basic ${btoa(`${as}:${users[as]}`)}` };
    const isJson = body !== undefined && !(body instanceof FormData);
    const response = await fetch(`${url}/?rest_route=/wp/v2/${route.replace("?", "&")}`, {
      method,
      headers: { ...login, ...(isJson && { "content-type": "application/json" }), ...headers },
      body: isJson ? JSON.stringify(body) : body,
    });
    return { status: response.status, headers: response.headers, json: await response.json() };
  }

  /** The same, but gives the JSON, and throws unless the request worked. */
  async function rest(method, route, ...more) {
    const { status, json } = await send(method, route, ...more);
    if (status >= 300) throw new Error(`${method} ${route}: ${status} ${JSON.stringify(json)}`);
    return json;
  }

  /** Every item of a list, such as "posts" or "media", with raw values. Posts come in every status, trash included. */
  async function all(base) {
    const status = /^(?:posts|pages|books|blocks)$/.test(base) ? "&status=any,trash" : "";
    const items = [];
    for (let page = 1, pages = 1; page <= pages; page++) {
      const query = `context=edit&orderby=id&order=asc&per_page=100&page=${page}${status}`;
      const { headers, json } = await send("GET", `${base}?${query}`);
      pages = Number(headers.get("x-wp-totalpages"));
      items.push(...json);
    }
    return items;
  }

  function upload(name, bytes, values = {}) {
    const form = new FormData();
    for (const [key, value] of Object.entries(values)) form.set(key, value);
    form.set("file", new Blob([bytes]), name);
    return rest("POST", "media", form);
  }

  return { send, rest, all, upload };
}
