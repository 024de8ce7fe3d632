using System.Collections.Concurrent;
using System.Collections.Specialized;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Web;

namespace DxNode.Engine.Tests.Lookups;

/// <summary>An HTTP server on loopback, where a test plays a service.</summary>
internal sealed class WebServer : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);

    public WebServer(Func<Question, Answer?> answer)
    {
        Respond = answer;
        listener.Start();
        Address = new Uri($"http://{listener.LocalEndpoint}/service");
        _ = Task.Run(async () =>
        {
            while (true)
            {
                _ = ServeAsync(await listener.AcceptTcpClientAsync());
            }
        });
    }

    public Uri Address { get; }

    /// <summary>Null leaves the question unanswered.</summary>
    public Func<Question, Answer?> Respond { get; set; }

    public ConcurrentQueue<Question> Questions { get; } = new();

    public void Dispose() => listener.Dispose();

    private async Task ServeAsync(TcpClient client)
    {
        using var reader = new StreamReader(client.GetStream());
        var (start, length) = ((await reader.ReadLineAsync())!.Split(' '), 0);
        while (await reader.ReadLineAsync() is [_, ..] header)
        {
            length = header.Split(": ") is ["Content-Length", var count] ? int.Parse(count) : length;
        }

        var form = new char[length];
        _ = length > 0 ? await reader.ReadBlockAsync(form) : 0;
        var question = new Question(
            start[0], HttpUtility.ParseQueryString(length > 0 ? new string(form) : new Uri(Address, start[1]).Query));
        Questions.Enqueue(question);
        if (Respond(question) is { } answer)
        {
            var body = Encoding.UTF8.GetBytes(answer.Body);
            var head = $"HTTP/1.1 {answer.Status} Status\r\n{answer.Headers}Content-Length: {body.Length}\r\n\r\n";
            await client.GetStream().WriteAsync((byte[])[.. Encoding.ASCII.GetBytes(head), .. body]);
        }

        await reader.ReadToEndAsync();
    }

    internal sealed record Question(string Method, NameValueCollection Values);

    internal sealed record Answer(string Body, int Status = 200, string Headers = "")
    {
        public static implicit operator Answer(string body) => new(body);
    }
}
