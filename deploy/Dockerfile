FROM python:3.11-slim-bookworm

RUN apt-get update \
    && apt-get install -y --no-install-recommends \
        libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system --create-home --home-dir /var/lib/twfp twfp \
    && install -d -o twfp -m 0755 /var/www/twfp

COPY . /src
RUN pip install --no-cache-dir --constraint /src/requirements.txt /src && rm -rf /src

USER twfp
ENV TWFP_HOME=/var/lib/twfp TWFP_PUBLIC_DIR=/var/www/twfp
VOLUME /var/lib/twfp
EXPOSE 8000
ENTRYPOINT ["twfp"]
CMD ["serve", "--host", "0.0.0.0"]
