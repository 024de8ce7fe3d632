using DxNode.Ax25.Channel;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Link;
using DxNode.Ax25.Monitoring;
using DxNode.Ax25.Stations;
using DxNode.Ax25.Streams;
using Microsoft.Extensions.Time.Testing;

namespace DxNode.Ax25.Tests.Stations;

/// <summary>Two stations that hand their frames straight to each other, on a clock that moves only when a test waits.</summary>
[TestClass]
public sealed class PacketStationTests : IAsyncDisposable
{
    private static readonly CancellationToken Never = CancellationToken.None;

    private readonly FakeTimeProvider time = new();
    private readonly List<string> frames = [];
    private readonly PacketStation caller;
    private readonly PacketStation callee;
    private Func<bool> tncTakesFrames = () => true;

    public PacketStationTests()
    {
        caller = NewStation("N0USR", () => callee!);
        callee = NewStation("N0DXC", () => caller);
    }

    public async ValueTask DisposeAsync() =>
        await WaitAsync(Task.WhenAll(caller.DisposeAsync().AsTask(), callee.DisposeAsync().AsTask()));

    [TestMethod]
    public async Task BytesCrossBothWaysAtOnceAndACleanCloseEndsTheOtherStream()
    {
        var (near, far) = await ConnectAsync();
        byte[] up = RandomBytes(1, 200_000), down = RandomBytes(2, 150_000), gotDown = new byte[down.Length];
        var gotUp = new MemoryStream();
        var reading = Task.Run(() => far.CopyToAsync(gotUp));
        await WaitAsync(Task.WhenAll(
            Task.Run(() => near.WriteAsync(up).AsTask()),
            Task.Run(() => far.Write(down)),
            Task.Run(() => near.ReadExactlyAsync(gotDown).AsTask())));
        await WaitAsync(near.CloseAsync(Never));
        await WaitAsync(reading);
        CollectionAssert.AreEqual(up, gotUp.ToArray());
        CollectionAssert.AreEqual(down, gotDown);
        await Assert.ThrowsAsync<ObjectDisposedException>(() => near.WriteAsync(up).AsTask());
        Assert.AreEqual(CloseReason.ClosedByPeer, await FailureOfAsync(far.WriteAsync(up).AsTask()));
    }

    [TestMethod]
    public async Task AReaderThatStopsHoldsBackTheWriter()
    {
        var (near, far) = await ConnectAsync();
        byte[] sent = RandomBytes(1, 20_000), got = new byte[sent.Length];
        var writing = near.WriteAsync(sent).AsTask();
        await WaitAsync(Task.Delay(TimeSpan.FromMinutes(2), time));
        Assert.IsFalse(writing.IsCompleted);
        Assert.Contains("N0DXC>N0USR RNR", Frames());
        await WaitAsync(Task.WhenAll(far.ReadExactlyAsync(got).AsTask(), writing));
        CollectionAssert.AreEqual(sent, got);
    }

    [TestMethod]
    public async Task BothEndsChooseTheirLocalCalls()
    {
        Address service = Address.Parse("N0DXC-5"), guest = Address.Parse("G9AAA-15");
        var accepting = callee.AcceptAsync(service, Never);
        Assert.AreEqual(CloseReason.Refused, await FailureOfAsync(caller.ConnectAsync("N0DXC", Never)));
        var near = await caller.ConnectAsync(service, guest, [], Never);
        var far = await accepting;
        Assert.AreEqual((guest, service, service, guest), (near.Local, near.Remote, far.Local, far.Remote));
        await Assert.ThrowsAsync<InvalidOperationException>(() => caller.ConnectAsync(service, guest, [], Never));

        accepting = callee.AcceptAsync(service, Never);
        callee.StopAccepting(service);
        await Assert.ThrowsAsync<OperationCanceledException>(() => accepting);
        Assert.AreEqual(CloseReason.NoAnswer, await FailureOfAsync(caller.ConnectAsync("N0DXC-5", Never)));
        near.WriteByte(7);
        Assert.AreEqual(7, far.ReadByte());
    }

    [TestMethod]
    public async Task CallersWaitToBeAcceptedUpToALimit()
    {
        await ConnectAsync();
        for (var ssid = 0; ssid < 16; ssid++)
        {
            await caller.ConnectAsync(callee.Call, Address.Parse($"G9AAA-{ssid}"), [], Never);
        }

        var oneMore = caller.ConnectAsync(callee.Call, Address.Parse("G9BBB"), [], Never);
        Assert.AreEqual(CloseReason.Refused, await FailureOfAsync(oneMore));
        Assert.AreEqual("G9AAA", (await callee.AcceptAsync(Never)).Remote.ToString());
    }

    [TestMethod]
    public async Task ACancelledReadLosesNothingAndACancelledCallIsReleased()
    {
        var (near, far) = await ConnectAsync();
        using var cancel = new CancellationTokenSource();
        Task[] waits =
        [
            far.ReadAsync(new byte[1], cancel.Token).AsTask(), callee.AcceptAsync(cancel.Token),
            caller.ConnectAsync("N0FAR", cancel.Token),
        ];
        await cancel.CancelAsync();
        foreach (var wait in waits)
        {
            await Assert.ThrowsAsync<OperationCanceledException>(() => wait);
        }

        Assert.Contains("N0USR>N0FAR DISC", Frames());
        near.WriteByte(7);
        Assert.AreEqual(7, far.ReadByte());
    }

    [TestMethod]
    public async Task AFailureIsThrownAfterTheTextThatCameBeforeIt()
    {
        var (near, far) = await ConnectAsync();
        far.WriteByte(7);
        await WaitAsync(far.FlushAsync());
        tncTakesFrames = () => false;
        near.WriteByte(8);
        Assert.AreEqual(CloseReason.NoAnswer, await FailureOfAsync(near.FlushAsync()));
        Assert.AreEqual(7, near.ReadByte());
        Assert.AreEqual(CloseReason.NoAnswer, await FailureOfAsync(near.ReadAsync(new byte[1]).AsTask()));
        Assert.AreEqual(CloseReason.NoAnswer, await FailureOfAsync(near.CloseAsync(Never)));
    }

    [TestMethod]
    public async Task WhatTheTransmitFunctionThrowsReachesTheStream()
    {
        var (near, _) = await ConnectAsync();
        tncTakesFrames = () => throw new IOException("Unplugged");
        near.WriteByte(7);
        var failure = await Assert.ThrowsAsync<LinkException>(near.FlushAsync);
        Assert.AreEqual("Unplugged", failure.InnerException?.Message);
    }

    [TestMethod]
    public async Task AFrameWaitsAMomentForATncThatIsOpening()
    {
        tncTakesFrames = () => false;
        var connecting = ConnectAsync();
        tncTakesFrames = () => true;
        time.Advance(TimeSpan.FromSeconds(0.2));
        Assert.Contains("N0DXC>N0USR UA", Frames());
        await connecting;
    }

    [TestMethod]
    public async Task DisposingOfTheStationWaitsForAStreamThatIsClosing()
    {
        var (near, far) = await ConnectAsync();
        tncTakesFrames = () => false;
        near.Write("73"u8);
        near.Dispose();
        var leaving = caller.DisposeAsync().AsTask();
        time.Advance(TimeSpan.FromSeconds(5));
        tncTakesFrames = () => true;
        await WaitAsync(leaving);
        Assert.AreEqual("73", await new StreamReader(far).ReadToEndAsync());
        await Assert.ThrowsAsync<ObjectDisposedException>(() => caller.ConnectAsync("N0DXC", Never));
    }

    private static byte[] RandomBytes(int seed, int count)
    {
        var bytes = new byte[count];
        new Random(seed).NextBytes(bytes);
        return bytes;
    }

    private PacketStation NewStation(string call, Func<PacketStation> other) => new(
        new PortOptions(Address.Parse(call)) { Timing = ChannelTiming.Wire, Link = LinkOptions.ForBaud(0) },
        frame =>
        {
            if (!tncTakesFrames())
            {
                return false;
            }

            lock (frames)
            {
                frames.Add(FrameText.Describe(frame.ToArray()));
            }

            other().Receive(frame);
            return true;
        },
        time);

    private string Frames()
    {
        lock (frames)
        {
            return string.Join('\n', frames);
        }
    }

    private async Task<(LinkStream Near, LinkStream Far)> ConnectAsync()
    {
        var accepting = callee.AcceptAsync(Never);
        return (await caller.ConnectAsync("N0DXC", Never), await accepting);
    }

    private async Task<CloseReason> FailureOfAsync(Task task) =>
        (await Assert.ThrowsAsync<LinkException>(() => WaitAsync(task))).Reason;

    private async Task WaitAsync(Task task)
    {
        for (var seconds = 0; await Task.WhenAny(task, Task.Delay(2)) != task; seconds++)
        {
            Assert.IsLessThan(20_000, seconds, "It hangs.");
            time.Advance(TimeSpan.FromSeconds(1));
        }

        await task;
    }
}
