# An example. Untested: this image has not been built or run.
#
#   docker build -f deploy/Dockerfile -t halfword .
#   docker run -p 127.0.0.1:7070:7070 -v halfword:/data -e HALFWORD_ADMIN_KEY --stop-timeout 60 halfword

FROM node:22-slim AS build
WORKDIR /source
COPY . .
RUN npm ci --include=dev --ignore-scripts && npm run build && npm prune --omit=dev --ignore-scripts

FROM node:22-slim
WORKDIR /opt/halfword
COPY --from=build /source/package.json ./
COPY --from=build /source/node_modules node_modules
COPY --from=build /source/dist dist
COPY --from=build /source/data data
RUN chmod +x dist/cli/main.js && ln -s /opt/halfword/dist/cli/main.js /usr/local/bin/halfword \
  && install -d -o node -g node /data
USER node
VOLUME /data
# Off loopback the server refuses to start without HALFWORD_ADMIN_KEY.
ENV HALFWORD_DATA=/data HALFWORD_HOST=0.0.0.0 HALFWORD_PORT=7070
EXPOSE 7070
HEALTHCHECK CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.HALFWORD_PORT}/health`).then((r) => process.exit(r.ok ? 0 : 1))"]
ENTRYPOINT ["halfword"]
CMD ["serve"]
