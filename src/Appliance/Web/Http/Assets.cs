using System.Text;
using DxNode.Engine.Text;
using Microsoft.AspNetCore.Http;

namespace DxNode.Appliance.Web.Http;

/// <summary>The files of Web/Page, which are in the binary.</summary>
internal sealed class Assets(string call)
{
    private static readonly Dictionary<string, string> MediaTypes = new()
    {
        [".html"] = "text/html; charset=utf-8",
        [".css"] = "text/css; charset=utf-8",
        [".js"] = "text/javascript; charset=utf-8",
        [".svg"] = "image/svg+xml",
        [".txt"] = "text/plain; charset=utf-8",
    };

    public Func<Visit, Task>? HandlerFor(string path)
    {
        var name = path == "/" ? "/index.html" : path;
        using var file = typeof(Assets).Assembly.GetManifestResourceStream("page" + name);
        if (file is null)
        {
            return null;
        }

        using var reader = new StreamReader(file);
        var body = Encoding.UTF8.GetBytes(reader.ReadToEnd().Replace("%CALL%", call));
        return visit => AnswerAsync(visit, MediaTypes[Path.GetExtension(name)], body);
    }

    // The browser asks each time, so that after an upgrade it never mixes old modules with new.
    private static Task AnswerAsync(Visit visit, string mediaType, byte[] body)
    {
        var response = visit.Context.Response;
        var tag = $"\"{Fingerprint(body):x}\"";
        (response.Headers.CacheControl, response.Headers.ETag) = ("no-cache", tag);
        if (!visit.Context.Request.Headers.IfNoneMatch.ToString().Contains(tag))
        {
            return visit.AnswerAsync(mediaType, body);
        }

        response.StatusCode = StatusCodes.Status304NotModified;
        return Task.CompletedTask;
    }

    private static ulong Fingerprint(byte[] bytes) => bytes.Aggregate(Fnv.Start, (hash, next) => Fnv.Mix(hash, next));
}
